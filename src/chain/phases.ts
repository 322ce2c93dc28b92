/*
 * The five phases of the whole chain: edit, cross, solve, grid and finish. `run.ts` joins them in memory, and
 * `cluster/tasks.ts` joins them through files.
 */

import { DataError } from "../common/errors.js";
import { mapEach, watch } from "../common/iterate.js";
import { Tally } from "../common/tally.js";
import { type Folder, writeFolderWhole } from "../io/files/outputs.js";
import { readPasses } from "../io/passes/read.js";
import type { ReadInput } from "../io/passes/read-files.js";
import type { Covariance } from "../model/covariance.js";
import { compareTracks, type PassCrossings, type UnusedPass, unusedPassOf } from "../model/crossover.js";
import { type FieldGrids, gridLayout } from "../model/grid.js";
import { goodSamples, type Pass } from "../model/pass.js";
import type { RunResult } from "../model/run-result.js";
import type { GridPart, Shard } from "../model/shard.js";
import type { Solution } from "../model/solution.js";
import { type LeftOutDraw, LeftOutSketch } from "../plot/left-out.js";
import { runFolder } from "../report/folder.js";
import type { ReportSketch } from "../report/sketch.js";
import { applySolution } from "../stages/apply.js";
import { capLayout } from "../stages/caps/caps.js";
import { coarseGridWarning } from "../stages/caps/spacing.js";
import { gridWarnings } from "../stages/collocate/warnings.js";
import { compareSeriesIfCovered } from "../stages/compare/gauge.js";
import { fitCovariance } from "../stages/covariance/fit.js";
import { editPasses } from "../stages/edit/edit.js";
import { fitPass } from "../stages/fit.js";
import { type GravityInputs, transformGrid } from "../stages/gravity/gravity.js";
import { gravityOptions } from "../stages/gravity/options.js";
import { levelSeries, measuredLevels } from "../stages/levels/levels.js";
import { noGoodSamples } from "../stages/passes/usable.js";
import { NamesMet } from "../stages/read/water-names.js";
import { type CacheMatches, CrossingCache, EditCache } from "../store/cache-reader.js";
import { adjustCrossings } from "./adjust.js";
import { collocatePasses } from "./collocate-passes.js";
import { crossWithinMemory } from "./cross.js";
import { type Extent, ExtentFinder, gridExtent } from "./extent.js";
import { type GridAttempt, noteGridFailure, tryForGrid } from "./grid-failure.js";
import type { RunOptions } from "./options.js";
import { encodePipelineFile } from "./pipeline-file.js";
import { ownFilesOf, type Setup } from "./setup.js";
import { findWaterWithinMemory } from "./water.js";

/** The sources to read, or passes that have been read and selected already. */
export type ChainInput = ReadInput | { passes: AsyncIterable<Pass> };

/** The path of the result folder, or a function that takes its files. */
export type ChainOutput = string | ((files: Folder) => Promise<void>);

/** What the edit phase learns beside the passes. It is plain data, so that a task can keep it in a file. */
export interface EditFindings extends Extent {
  unused: UnusedPass[];
  /** For the report, since only the good samples are kept. */
  leftOut: LeftOutDraw[];
  cacheMatches?: CacheMatches;
}

/** The edited passes, which later phases read as often as they need. */
export interface Edited extends EditFindings {
  passes(): AsyncIterable<Pass>;
}

export interface Solved {
  solution: Solution;
  /** Absent when there is to be no grid. */
  covariance?: Covariance;
  /** Why there is none, if the covariance could not be fitted. */
  gridFailure?: string;
}

/** Reads and edits the passes, finds the water, and has `keep` put away the good samples of each pass that has any. */
export async function editPhase(
  { options, reference, area, tallies }: Setup,
  input: ChainInput,
  keep: (passes: AsyncIterable<Pass>) => Promise<void>,
): Promise<EditFindings> {
  const [extentFinder, cache] = [new ExtentFinder(options), new EditCache(options, reference, tallies.edit)];
  const unused: UnusedPass[] = [];
  const leftOut = new LeftOutSketch();
  // An outline says that all within it is one water body, whatever the input calls its parts.
  const namesMet = options.watersBy || options.polygon ? undefined : new NamesMet();
  async function* goodPasses(): AsyncGenerator<Pass> {
    const read =
      "passes" in input
        ? input.passes
        : readPasses(input, { ...options, area, unordered: true }, tallies.read, true, {
            seeStore: cache.seeStore,
            namesMet,
          });
    const bare = mapEach(read, (pass) => ({ ...pass, geodyn: undefined }));
    let passes = editPasses(bare, options, reference, tallies.edit, cache.edited);
    const findWater = options.findWater ?? options.jump === undefined;
    if (findWater || options.shoreMargin)
      passes = findWaterWithinMemory(passes, { ...options, findWater, area }, reference, tallies.water, cache.forget);
    let kept = 0;
    for await (const edited of passes) {
      leftOut.add(edited);
      const pass = goodSamples(fitPass(edited, tallies.fit, options.method));
      if (pass.timeSeconds.length === 0) unused.push(unusedPassOf(edited));
      else {
        kept++;
        extentFinder.add(pass);
        yield pass;
      }
    }
    if (kept === 0) throw noGoodSamples();
  }
  try {
    await keep(goodPasses());
    const advice = namesMet?.advice();
    if (advice) tallies.read.warn(advice);
    return { ...extentFinder.finish(), unused, leftOut: leftOut.draws(), cacheMatches: cache.matches };
  } catch (error) {
    const advice = namesMet?.advice();
    throw advice && error instanceof DataError ? new DataError(`${error.message}\n${advice}`) : error;
  } finally {
    cache.close();
  }
}

/** Finds the crossovers, or one shard of them. Those that a store has cached are not searched for again. */
export async function* crossPhase(
  { options, tallies }: Setup,
  { passes, cacheMatches }: Edited,
  shard?: Shard,
): AsyncGenerator<PassCrossings> {
  const cache = cacheMatches && (await CrossingCache.open(cacheMatches, options, tallies.cross));
  try {
    yield* crossWithinMemory(passes(), { ...options, shard }, tallies.cross, cache?.known);
  } finally {
    cache?.close();
  }
}

/** Solves for the biases and, if there is to be a grid, fits the covariance to the adjusted passes. */
export async function solvePhase(
  setup: Setup,
  { passes, unused, noGrid }: Edited,
  crossings: AsyncIterable<PassCrossings>,
): Promise<Solved> {
  const { options, reference, chosen, tallies } = setup;
  const solution = await adjustCrossings(
    crossings,
    { ...options, levelsOnly: noGrid !== undefined },
    reference,
    tallies.adjust,
  );
  if (unused.length > 0) solution.unused = unused.toSorted((one, other) => compareTracks(one.track, other.track));
  if (chosen) tallies.covariance.add(chosen.tally);
  if (noGrid) return { solution };
  const adjusted = applySolution(passes(), solution, new Tally());
  const { made, gridFailure } = await tryForGrid(
    setup,
    () => chosen?.covariance ?? fitCovariance(adjusted, reference, tallies.covariance),
  );
  return { solution, covariance: made, gridFailure };
}

/** Grids the adjusted passes by collocation, whole or one shard's blocks. Without a covariance it makes nothing. */
export async function gridPhase<Share extends Shard | undefined>(
  setup: Setup,
  { passes, bounds }: Edited,
  { solution, covariance }: Solved,
  shard: Share,
): Promise<GridAttempt<Share extends Shard ? GridPart : FieldGrids>> {
  if (!covariance) return {};
  const { options, reference, area, tallies } = setup;
  return tryForGrid(setup, () => {
    const { region, spacingDegrees } = gridExtent(setup, bounds, covariance);
    const layout = capLayout(gridLayout(region, spacingDegrees), options, covariance);
    const adjusted = applySolution(passes(), solution, tallies.apply);
    return collocatePasses(adjusted, layout, { covariance, reference, solution, area }, { ...options, shard }, tallies);
  });
}

/** Puts the result together and, given `out`, writes its folder. `sketch` must have seen the crossovers. */
export async function finishPhase(
  setup: Setup,
  { passes, bounds, noGrid, leftOut }: Edited,
  solved: Solved,
  gridded: GridAttempt<FieldGrids>,
  sketch: ReportSketch,
  out?: ChainOutput,
): Promise<RunResult> {
  const { options, reference, gauge, outline, tallies } = setup;
  const [{ solution, covariance }, { made }] = [solved, gridded];
  const finished =
    covariance && made
      ? await tryForGrid(setup, () => withChosenGravity(made, { covariance, reference }, options, tallies.gravity))
      : {};
  const gridFailure = solved.gridFailure ?? gridded.gridFailure ?? finished.gridFailure;
  if (gridFailure) noteGridFailure(tallies, gridFailure);
  const { region, spacingDegrees } = gridExtent(setup, bounds, finished.made && covariance);
  const series = levelSeries(solution);
  for (const warning of series.warnings ?? []) tallies.levels.warn(warning);
  const result: RunResult = {
    region,
    overview: sketch.overview.finish(),
    solution,
    levels: measuredLevels(series),
    series,
    tallies,
  };
  if (gauge) {
    tallies.gauge.add(gauge.tally);
    result.gauge = compareSeriesIfCovered(series, gauge.readings, tallies.gauge);
  }
  if (covariance && finished.made) {
    result.covariance = covariance;
    result.grids = finished.made;
    for (const warning of [coarseGridWarning(spacingDegrees, covariance), ...gridWarnings(result.grids)])
      if (warning) tallies.collocate.warn(warning);
  } else result.noGrid = gridFailure ?? noGrid;
  if (out) {
    sketch.leftOut.addDraws(leftOut);
    const seen = watch(passes(), (pass) => sketch.seePass(pass, reference));
    // The adjustment rejects samples too, and only its solution says which.
    for await (const adjusted of applySolution(seen, solution, new Tally())) sketch.leftOut.add(adjusted);
    const { beside, contents } = ownFilesOf(setup);
    const files = { ...runFolder(result, encodePipelineFile(options, beside), sketch, outline), ...contents };
    await (typeof out === "string" ? writeFolderWhole(out, files) : out(files));
  }
  return result;
}

/** The chain's grids, with gravity from the geoid grid if the options ask for that. */
function withChosenGravity(
  grids: FieldGrids,
  inputs: GravityInputs,
  { gravityFrom, gravityCap: cap, gravityNoise: noise }: RunOptions,
  tally: Tally,
): FieldGrids {
  if (gravityFrom === "samples") {
    if ((cap ?? noise) !== undefined)
      tally.warn("--gravity-cap and --gravity-noise act only with --gravity-from geoid");
    return grids;
  }
  const options = gravityOptions.parse({ direction: "to-gravity", cap, noise });
  const { gravity = grids.gravity, settings } = transformGrid(grids.geoid, inputs, options, tally);
  const added = { gravity_from: gravityFrom, gravity_cap: settings.cap, gravity_noise: settings.noise };
  return { ...grids, gravity, settings: { ...grids.settings, ...added } };
}
