/* The list of results that `run --waters` or `--waters-by` gives, and its table. */
import { csvText } from "../formats/text/csv-text.js";
import { isoTime } from "../formats/text/time.js";
import { middleSeconds } from "../model/crossover.js";
import { type LevelSeries, USED } from "../model/levels.js";
import type { RunResult } from "../model/run-result.js";
import { levelDatum } from "../model/solution.js";
import { warningsOf } from "./numbers.js";

/** The table and the index page, which lie beside the water bodies' folders. */
export const INDEX_FILES = ["waters.csv", "report.html"];

/** The `status` of a water body that has a result. Any other status says why it has none. */
export const OK = "ok";
export const NO_SAMPLES = "no samples";

/** The index page's curves are about this many pixels wide, so more points would not show. */
const MOST_CURVE_POINTS = 160;

export interface WatersResult {
  /** One for each feature, in the order of the file, or one for each name, in the order of the names. */
  waters: WaterRow[];
  /** How many of them were left as an earlier run into the same folder had made them. */
  unchanged: number;
  /** The column that named the water bodies, if no outlines did. */
  watersBy?: string;
  /** `inOutlines` counts the samples that reached a water body, outlined or named. `rejected` counts the others, by reason. */
  samples: { read: number; inOutlines: number; rejected: Record<string, number> };
  /** Those about the input and the output folder. Each water body has its own too. */
  warnings: string[];
}

export interface WaterRow {
  name: string;
  /** `ok`, or why the water body has no result. */
  status: string;
  /** The middle of the box around the outline, or else around the samples. It is absent if there is neither. */
  longitudeDegrees?: number;
  latitudeDegrees?: number;
  /** These two are absent unless the status is `ok`. The folder lies within the output folder. */
  folder?: string;
  figures?: WaterFigures;
}

export interface WaterFigures extends Pick<LevelSeries, "trend" | "yearlyAmplitude"> {
  passes: number;
  passesUsed: number;
  /** The times of the first and last passes that were used. */
  startSeconds: number;
  endSeconds: number;
  /** The smoothed level at `endSeconds`. */
  levelMetres: number;
  levelErrorMetres: number;
  /** What the level is above, and in which tide system if that is known. */
  above: string;
  tideSystem?: string;
  hasGrid: boolean;
  /** Present if a gauge covers some of the passes. The miss is the rms difference about the mean, and z is in stated errors. */
  gauge?: { missMetres: number; z: number; passes: number };
  /** The smoothed level, thinned for a small picture. */
  curve: { timeSeconds: number[]; levelMetres: number[] };
  warnings: string[];
}

/** The warnings about the whole input are left out, since the index gives them once. */
export function figuresOf(
  { series, solution, grids, gauge, tallies }: RunResult,
  inputWarnings: string[],
): WaterFigures {
  const used = series.levels.filter(({ flag }) => flag === USED);
  const last = used[used.length - 1];
  const step = Math.ceil(used.length / MOST_CURVE_POINTS);
  const drawn = used.filter((level, index) => index % step === 0 || level === last);
  return {
    passes: series.levels.length,
    passesUsed: used.length,
    startSeconds: middleSeconds(used[0].track),
    endSeconds: middleSeconds(last.track),
    levelMetres: last.smoothedMetres,
    levelErrorMetres: last.smoothedErrorMetres,
    above: levelDatum(solution.statistics),
    tideSystem: solution.statistics.tideSystem,
    trend: series.trend,
    yearlyAmplitude: series.yearlyAmplitude,
    hasGrid: grids !== undefined,
    gauge: gauge && { missMetres: gauge.comparison.std, z: gauge.comparison.z, passes: gauge.comparison.compared },
    curve: {
      timeSeconds: drawn.map(({ track }) => middleSeconds(track)),
      levelMetres: drawn.map(({ smoothedMetres }) => smoothedMetres),
    },
    warnings: warningsOf(tallies).filter((warning) => !inputWarnings.includes(warning)),
  };
}

const timeOf = (seconds?: number) => (seconds === undefined ? undefined : isoTime(Math.round(seconds)));

/** Each column's name, its value, and for a number its decimals. */
const COLUMNS: [string, (row: WaterRow) => string | number | undefined, number?][] = [
  ["name", (row) => row.name],
  ["folder", (row) => row.folder],
  ["status", (row) => row.status],
  ["lon", (row) => row.longitudeDegrees, 5],
  ["lat", (row) => row.latitudeDegrees, 5],
  ["passes", ({ figures }) => figures?.passes],
  ["passes_used", ({ figures }) => figures?.passesUsed],
  ["start", ({ figures }) => timeOf(figures?.startSeconds)],
  ["end", ({ figures }) => timeOf(figures?.endSeconds)],
  ["level", ({ figures }) => figures?.levelMetres, 4],
  ["level_error", ({ figures }) => figures?.levelErrorMetres, 4],
  ["trend", ({ figures }) => figures?.trend?.metresPerYear, 4],
  ["trend_error", ({ figures }) => figures?.trend?.errorMetresPerYear, 4],
  ["amplitude", ({ figures }) => figures?.yearlyAmplitude?.metres, 4],
  ["amplitude_error", ({ figures }) => figures?.yearlyAmplitude?.errorMetres, 4],
  ["above", ({ figures }) => figures?.above],
  ["tide_system", ({ figures }) => figures?.tideSystem],
  ["grid", ({ figures }) => figures && (figures.hasGrid ? "yes" : "no")],
  ["warnings", ({ figures }) => figures?.warnings.join(" | ")],
  ["gauge_miss", ({ figures }) => figures?.gauge?.missMetres, 4],
  ["gauge_z", ({ figures }) => figures?.gauge?.z, 2],
  ["gauge_passes", ({ figures }) => figures?.gauge?.passes],
];

/** `waters.csv`. A figure that is not known is an empty cell. */
export function encodeWatersTable(rows: WaterRow[]): string {
  const cellsOf = (row: WaterRow): string[] =>
    COLUMNS.map(([, valueIn, decimals]) => {
      const value = valueIn(row) ?? "";
      if (typeof value === "string") return csvText(value);
      return Number.isFinite(value) ? value.toFixed(decimals) : "";
    });
  return [COLUMNS.map(([name]) => name), ...rows.map(cellsOf)].map((cells) => `${cells.join(",")}\n`).join("");
}
