import { basename } from "node:path";
import type { ComparedGauge } from "../model/gauge.js";
import { type LevelSeries, USED } from "../model/levels.js";
import { levelDatum, type SolutionStatistics } from "../model/solution.js";
import { extent, median } from "../numerics/statistics.js";
import { captioned, type Headline, notice, paragraph, type Section, table } from "../plot/html.js";
import { levelsFigure } from "../plot/levels.js";
import { counted, decimal, grouped } from "../plot/svg.js";
import { FULL_WIDTH, type Run } from "./figures.js";
import { centimetres, flagCounts } from "./numbers.js";

/* What the report says of the water level. */

const TIDE_SYSTEMS = { mean: "mean-tide", zero: "zero-tide", free: "tide-free" };

export function levelHeadlines({ result: { levels, series, solution, gauge } }: Run): (Headline | undefined)[] {
  const [lowest, highest] = extent(levels.map((level) => level.smoothedMetres)).map((metres) => decimal(metres, 2));
  const { trend, yearlyAmplitude } = series;
  return [
    {
      label: "Water level, smoothed",
      value: lowest === highest ? `${lowest} m` : `${lowest} to ${highest}\u00a0m`,
      detail: `above ${levelDatum(solution.statistics)}; median error ${centimetres(median(levels.map((level) => level.levelErrorMetres)))} a pass`,
    },
    trend && {
      label: "Trend",
      value: withError(trend.metresPerYear, trend.errorMetresPerYear),
      detail: "a year, over the whole record",
    },
    yearlyAmplitude && {
      label: "Yearly amplitude",
      value: withError(yearlyAmplitude.metres, yearlyAmplitude.errorMetres),
      detail: "half the range of the yearly wave",
    },
    gauge && {
      label: "Miss against the gauge",
      value: centimetres(gauge.comparison.std),
      detail: `rms about the mean, at ${counted(gauge.comparison.compared, "pass", "passes")}`,
    },
  ];
}

export function levelSection({ result: { series, solution, gauge, noGrid } }: Run): Section {
  const datum = levelDatum(solution.statistics);
  const caption =
    `Each dot is one pass's mean height above ${datum}, less any offset, and holds that pass's orbit error too. ` +
    "The curve is the slow change that the passes agree on. The numbers are in levels.csv.";
  const flags = Object.entries(flagCounts(series)).map(([flag, count]) => [
    flag === USED ? "used for the curve" : flag,
    grouped(count),
  ]);
  return {
    title: "Water level",
    parts: [
      captioned(levelsFigure(series.levels, datum, FULL_WIDTH, gauge), "Water level through time", caption),
      paragraph(tideSentence(solution.statistics) + (series.trend ? "" : " The record is too short for a trend.")),
      table(["Flag", "Passes"], flags, 1),
      ...offsetParts(series),
      ...(gauge ? gaugeParts(gauge) : []),
      ...(noGrid ? [notice(`There are no geoid and gravity maps: ${noGrid}.`)] : []),
    ],
  };
}

function tideSentence({ tideSystem }: SolutionStatistics): string {
  return tideSystem
    ? `The levels are in the ${TIDE_SYSTEMS[tideSystem]} system.`
    : "The input states no tide system, so the levels are in whichever it has.";
}

function offsetParts({ offsets, datumMission }: LevelSeries): string[] {
  const datum = `The mission "${datumMission}" holds the datum`;
  if (offsets.length === 0) return [paragraph(`${datum}, and no offsets were estimated.`)];
  const rows = offsets.map(({ kind, name, passes, offsetMetres, errorMetres }) => [
    `${kind} ${name}`,
    grouped(passes),
    centimetres(offsetMetres),
    centimetres(errorMetres),
  ]);
  const meaning =
    "A mission's offset is how much higher it reads than that one, and a track's how much higher than the average track. " +
    "They are taken out of the levels. An error is large where missions do not overlap in time.";
  return [paragraph(`${datum}. ${meaning}`), table(["Offset of", "Passes", "Offset", "Error"], rows, 1)];
}

function gaugeParts({ name, comparison: { points, compared, mean, std, z } }: ComparedGauge): string[] {
  const rows = [
    ["Passes that the gauge covers", `${grouped(compared)} of ${grouped(points)}`],
    ["Mean difference, mostly that of the datums", `${decimal(mean, 3)} m`],
    ["The rms miss about that mean", centimetres(std)],
    ["z: the rms of each miss over the curve's error, near 1 if that is honest", decimal(z, 2)],
  ];
  return [table([`The curve less the gauge, ${basename(name)}`, "Value"], rows, 1)];
}

function withError(metres: number, errorMetres: number): string {
  return `${decimal(100 * metres, 1)} ± ${centimetres(errorMetres)}`;
}
