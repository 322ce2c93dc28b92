/* Measures the smoothed water level against a gauge. TM-100730 has no such program. */
import * as z from "zod";
import { DataError } from "../../common/errors.js";
import type { Tally } from "../../common/tally.js";
import { parseZone } from "../../formats/gauge/zones.js";
import { isoTime } from "../../formats/text/time.js";
import { parseTimeUnits } from "../../formats/text/time-units.js";
import type { Comparison } from "../../model/comparison.js";
import { middleSeconds } from "../../model/crossover.js";
import type { ComparedGauge, ComparedLevel, CurvePoint, Gauge } from "../../model/gauge.js";
import type { LevelSeries } from "../../model/levels.js";
import { SECONDS_PER_DAY } from "../../model/time.js";
import { clamp, extent, median } from "../../numerics/statistics.js";
import { fileOption, help } from "../options/schema.js";
import { doubtsOfGauge } from "./gauge-doubts.js";
import { Differences } from "./grid.js";

/** What a gauge's table may not say for itself, under the names that `compare` takes. */
export const gaugeFormatOptions = z.object({
  unit: z
    .enum(["m", "cm", "mm", "ft"])
    .optional()
    .meta(help("UNIT", "of the gauge's levels: m, cm, mm or ft (default: as its table says, or m)")),
  timeZone: z
    .string()
    .refine(
      (text) => parseZone(text) !== undefined,
      "expected an offset such as -06:00, or a name such as America/Chicago",
    )
    .optional()
    .meta(help("ZONE", "of the gauge's times, as -06:00 or America/Chicago (default: as its table says, or UTC)")),
  dateOrder: z
    .enum(["dmy", "mdy", "ymd"])
    .optional()
    .meta(help("ORDER", "dmy, mdy or ymd, for a gauge's dates such as 03/04/2015")),
  timeUnits: z
    .string()
    .refine((text) => parseTimeUnits(text) !== undefined, "expected excel, mjd, unix or 'days since 2000-01-01'")
    .optional()
    .meta(help("UNITS", "for a gauge's times that are numbers: excel, mjd, unix or 'days since 2000-01-01'")),
});

/** The same for the commands that read other tables too. */
export const gaugeOptions = z.object({
  gauge: fileOption("a gauge's table of dates and levels, to set beside the water level"),
  gaugeColumn: z
    .union([z.string().min(1), z.number().int().min(1)])
    .optional()
    .meta(help("NAME", "the gauge's column of levels, by name or position from 1 (default: by its usual names)")),
  gaugeUnit: gaugeFormatOptions.shape.unit,
  gaugeTimeZone: gaugeFormatOptions.shape.timeZone,
  gaugeDateOrder: gaugeFormatOptions.shape.dateOrder,
  gaugeTimeUnits: gaugeFormatOptions.shape.timeUnits,
});

/** A step of over three usual ones is a gap. A few missing days are bridged, as is a month in a monthly record. */
const GAP_STEPS = 3;
const GAP_LIMITS_DAYS = [5, 35];

/** A daily value holds for its whole day, also beside a gap. */
const READING_REACH_SECONDS = SECONDS_PER_DAY / 2;

/** The longest time between two readings across which the level is taken to be known. */
export function longestStepSeconds({ timeSeconds }: Gauge): number {
  const usual = median(timeSeconds.slice(1).map((seconds, index) => seconds - timeSeconds[index]));
  const [least, most] = GAP_LIMITS_DAYS.map((days) => days * SECONDS_PER_DAY);
  return clamp(GAP_STEPS * usual, least, most);
}

/** Sets each point of the curve beside the gauge, which is interpolated linearly. `unitFlag` is for a warning. */
export function compareCurve(
  curve: CurvePoint[],
  gauge: Gauge,
  tally: Tally,
  unitFlag: string,
): { rows: ComparedLevel[]; comparison: Comparison } {
  const [longest, differences] = [longestStepSeconds(gauge), new Differences()];
  const rows = curve.map((point) => {
    const gaugeMetres = levelAt(gauge, point.timeSeconds, longest);
    const differenceMetres = point.smoothedMetres - gaugeMetres;
    differences.add(differenceMetres, point.smoothedErrorMetres);
    return { ...point, gaugeMetres, differenceMetres };
  });
  const covered = rows.filter(({ differenceMetres }) => Number.isFinite(differenceMetres));
  if (covered.length === 0) {
    const [readings, passes] = [gauge.timeSeconds, curve.map((point) => point.timeSeconds)].map((times) =>
      extent(times)
        .map((seconds) => isoTime(seconds).slice(0, 10))
        .join(" to "),
    );
    throw new DataError(
      `${gauge.name}: covers none of the passes: its readings are from ${readings}, and they from ${passes}`,
    );
  }
  tally.count("levelsCompared", covered.length);
  for (const doubt of doubtsOfGauge(covered, gauge, unitFlag)) tally.warn(`${gauge.name}: ${doubt}`);
  return { rows, comparison: differences.finish() };
}

export function compareSeries({ levels }: LevelSeries, gauge: Gauge, tally: Tally): ComparedGauge {
  const curve = levels.map((level) => ({ ...level, timeSeconds: middleSeconds(level.track) }));
  return { ...gauge, comparison: compareCurve(curve, gauge, tally, "--gauge-unit").comparison };
}

/** A run's results are worth keeping even if its gauge is of other years, so that is only a warning. */
export function compareSeriesIfCovered(series: LevelSeries, gauge: Gauge, tally: Tally): ComparedGauge | undefined {
  try {
    return compareSeries(series, gauge, tally);
  } catch (error) {
    if (!(error instanceof DataError)) throw error;
    tally.warn(error.message);
    return undefined;
  }
}

function levelAt({ timeSeconds, levelMetres }: Gauge, seconds: number, longestSeconds: number): number {
  let [before, after] = [-1, timeSeconds.length];
  while (after - before > 1) {
    const middle = (before + after) >> 1;
    if (timeSeconds[middle] <= seconds) before = middle;
    else after = middle;
  }
  // Beyond either end of the record one of these is NaN, and so fails every test.
  const [since, until] = [seconds - timeSeconds[before], timeSeconds[after] - seconds];
  if (since + until <= longestSeconds)
    return (until * levelMetres[before] + since * levelMetres[after]) / (since + until);
  if (since <= READING_REACH_SECONDS) return levelMetres[before];
  return until <= READING_REACH_SECONDS ? levelMetres[after] : Number.NaN;
}
