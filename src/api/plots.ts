import { buffer } from "node:stream/consumers";
import { Tally } from "../common/tally.js";
import { coalesced } from "../io/files/content.js";
import type { Covariance } from "../model/covariance.js";
import type { PassCrossings } from "../model/crossover.js";
import type { Grid } from "../model/grid.js";
import type { Pass } from "../model/pass.js";
import type { Solution } from "../model/solution.js";
import {
  contourOptions,
  covarianceOptions,
  crossoverOptions,
  levelOptions,
  mapOptions,
  profileOptions,
} from "../plot/options.js";
import { parseOptions } from "../stages/options/schema.js";
import { needed } from "./arguments.js";
import type {
  OptionsForPlotContour,
  OptionsForPlotCovariance,
  OptionsForPlotCrossovers,
  OptionsForPlotLevels,
  OptionsForPlotProfiles,
  OptionsForPlotTracks,
} from "./options/plots.js";
import { type Stage, stageStream } from "./stage-stream.js";

/* The plots, for the library. Each gives the bytes of a file: SVG, unless `to` says otherwise. */

const plots = () => import("../report/plots.js");
export const contourSchema = contourOptions.omit({ region: true });

/** Passes in, bytes out. */
export function plotTracks(options: OptionsForPlotTracks = {}): Stage<Uint8Array, Pass> {
  const settings = parseOptions(mapOptions, options);
  return stageStream("passes", async function* (passes: AsyncIterable<Pass>, tally) {
    yield* coalesced((await plots()).tracksPlot(passes, settings, tally));
  });
}

/** Passes in, bytes out. */
export function plotProfiles(options: OptionsForPlotProfiles = {}): Stage<Uint8Array, Pass> {
  const { solution, ...rest } = options;
  const settings = parseOptions(profileOptions, rest);
  return stageStream("passes", async function* (passes: AsyncIterable<Pass>, tally) {
    yield* coalesced((await plots()).profilesPlot(passes, solution, settings, tally));
  });
}

/** Crossovers in, bytes out. */
export function plotCrossovers(options: OptionsForPlotCrossovers = {}): Stage<Uint8Array, PassCrossings> {
  const { solution, ...rest } = options;
  const settings = parseOptions(crossoverOptions, rest);
  return stageStream("crossovers", async function* (crossings: AsyncIterable<PassCrossings>) {
    yield* coalesced((await plots()).crossoversPlot(crossings, solution, settings));
  });
}

export async function plotContour(grid: Grid, options: OptionsForPlotContour = {}): Promise<Buffer> {
  const settings = parseOptions(contourSchema, options);
  return buffer((await plots()).contourPlot({ name: "grid", grid: needed(grid, "grid") }, settings));
}

/** `passes` are adjusted ones. */
export async function plotCovariance(covariance: Covariance, options: OptionsForPlotCovariance = {}): Promise<Buffer> {
  const { passes, empirical, ...rest } = options;
  const [{ table }, settings] = [needed(covariance, "covariance"), parseOptions(covarianceOptions, rest)];
  return buffer((await plots()).covariancePlot(table, { passes, table: empirical?.table }, settings));
}

/** `tally` holds what was left out of a gauge's table, and the warnings about it. */
export async function plotLevels(
  solution: Solution,
  options: OptionsForPlotLevels = {},
): Promise<Buffer & { tally: Tally }> {
  const [settings, tally] = [parseOptions(levelOptions, options), new Tally()];
  const bytes = await buffer((await plots()).levelsPlot(needed(solution, "solution"), settings, tally));
  // It is not enumerable, so that the picture still equals any other buffer of the same bytes.
  return Object.defineProperty(bytes, "tally", { value: tally }) as Buffer & { tally: Tally };
}
