import * as z from "zod";
import { watch } from "../common/iterate.js";
import { Tally } from "../common/tally.js";
import type { Source } from "../formats/source.js";
import type { Reference } from "../geodesy/reference-field.js";
import { readOptions, readPasses } from "../io/read.js";
import { loadReference } from "../io/reference.js";
import { sortLines } from "../io/sort.js";
import { BYTES_PER_MEGABYTE, SpillFile } from "../io/spill-file.js";
import type { Covariance } from "../model/covariance.js";
import type { PassCrossings } from "../model/crossover.js";
import { type FieldGrids, gridLayout } from "../model/grid.js";
import type { WaterLevel } from "../model/levels.js";
import { goodSamples, type Pass } from "../model/pass.js";
import type { Region } from "../model/region.js";
import type { Solution } from "../model/solution.js";
import { adjustOptions } from "../stages/adjust/options.js";
import { applySolution } from "../stages/apply.js";
import { capLayout, capOptions } from "../stages/caps.js";
import { fitCovariance } from "../stages/covariance/fit.js";
import { Coverage } from "../stages/coverage.js";
import { boundedCrossOptions } from "../stages/cross/options.js";
import { type Overview, OverviewBuilder } from "../stages/cross/overview.js";
import { editPasses } from "../stages/edit/edit.js";
import { editOptions } from "../stages/edit/options.js";
import { fitPass } from "../stages/fit.js";
import { twoStepOptions } from "../stages/gravity/options.js";
import { waterLevels } from "../stages/levels.js";
import { gridOptions, help, memoryOptions, referenceOptions, regionOption } from "../stages/options.js";
import { NO_GEOID, requireSurface } from "../stages/prepare.js";
import { TrackCounter } from "../stages/track-count.js";
import { Recall } from "../store/recall.js";
import { adjustCrossings } from "./adjust.js";
import { capLines } from "./caps.js";
import { chosenCovariance, covarianceOptions } from "./chosen-covariance.js";
import { collocateLines, meanOptions, threadOptions } from "./collocate.js";
import { crossWithinMemory } from "./cross.js";
import { withChosenGravity } from "./gravity.js";

/** The options of every stage. They are also the keys of a pipeline file. */
export const runOptions = z.object({
  spacing: gridOptions.shape.spacing
    .unwrap()
    .optional()
    .meta(help("DEGREES", "distance between grid nodes (default: 0.25)")),
  grid: z
    .boolean()
    .optional()
    .meta(help("", "insist on grids, or with --no-grid give levels only (default: grids if the data allow)")),
  ...referenceOptions.shape,
  ...readOptions.omit({ unordered: true }).shape,
  region: regionOption
    .optional()
    .meta(help("W/E/S/N", "bounds of the grid and of the samples used (default: all the data)")),
  ...editOptions.shape,
  ...boundedCrossOptions.shape,
  ...adjustOptions.shape,
  ...covarianceOptions.shape,
  ...capOptions.shape,
  ...meanOptions.shape,
  ...twoStepOptions.shape,
  ...threadOptions.shape,
  ...memoryOptions.shape,
});

export type RunOptions = z.output<typeof runOptions>;

/** One or two tracks say nothing of the slopes across them, and gravity is made of slopes. */
const LEAST_TRACKS = 3;

const STAGES = [
  "read",
  "edit",
  "fit",
  "cross",
  "adjust",
  "apply",
  "covariance",
  "caps",
  "collocate",
  "gravity",
] as const;
export type StageName = (typeof STAGES)[number];
export type Tallies = Record<StageName, Tally>;

export interface RunResult {
  region: Region;
  overview: Overview;
  solution: Solution;
  levels: WaterLevel[];
  /** These two are absent when there is no grid, and `noGrid` then says why. */
  covariance?: Covariance;
  grids?: FieldGrids;
  noGrid?: string;
  tallies: Tallies;
}

/** Is shown each edited pass and its crossovers, which the result does not keep. */
export interface RunWatcher {
  seePass(pass: Pass, reference: Reference): void;
  seeCrossings(crossings: PassCrossings): void;
}

export function newTallies(): Tallies {
  return Object.fromEntries(STAGES.map((stage) => [stage, new Tally()])) as Tallies;
}

/** Those of `cross` are left out: `adjust` names the groups again, as it used them. */
export function warningsOf({ cross: _, ...tallies }: Tallies): string[] {
  return Object.values(tallies).flatMap((tally) => tally.warnings);
}

/** The whole chain. The input is read once; the edited passes wait in a spill file for the stages that need them again. */
export async function runChain(
  sources: AsyncIterable<Source>,
  options: RunOptions,
  tallies = newTallies(),
  watcher?: RunWatcher,
): Promise<RunResult> {
  const { reference, chosen } = await runSetup(options, tallies.covariance);
  const survey = new Survey(options);
  const spill = new SpillFile((options.memory * BYTES_PER_MEGABYTE) / 8);
  const recall = new Recall(options, reference, tallies);
  const edited = watch(editedPasses(sources, options, reference, tallies, recall), (pass) => {
    survey.add(pass);
    watcher?.seePass(pass, reference);
    spill.put(pass);
  });
  try {
    const builder = new OverviewBuilder();
    const crossings = watch(crossWithinMemory(edited, options, tallies.cross, recall.crossings), (item) => {
      builder.add(item);
      watcher?.seeCrossings(item);
    });
    const solution = await adjustCrossings(crossings, options, reference, tallies.adjust);
    const overview = builder.finish();
    const { region, noGrid } = survey.finish();
    const levels = waterLevels(solution);
    if (noGrid) return { region, overview, solution, levels, noGrid, tallies };
    const adjusted = (tally: Tally): AsyncGenerator<Pass> => applySolution(spill.passes(), solution, tally);
    const covariance = chosen ?? (await fitCovariance(adjusted(new Tally()), reference, tallies.covariance));
    const layout = capLayout(gridLayout(region, spacingOf(options)), options, covariance);
    const lines = sortLines(capLines(adjusted(tallies.apply), layout, tallies.caps), options.memory / 2);
    const inputs = { covariance, reference, solution };
    const direct = await collocateLines(lines, "caps", inputs, { ...options, partial: false }, tallies.collocate);
    const grids = withChosenGravity(direct, inputs, options, tallies.gravity);
    return { region, overview, solution, levels, covariance, grids, tallies };
  } finally {
    spill.close();
    recall.close();
  }
}

/** Loads what the options name, so that a wrong one fails before the input is read. */
export async function runSetup(
  options: RunOptions,
  tally: Tally,
): Promise<{ reference: Reference; chosen?: Covariance }> {
  if (options.region && options.grid !== false) gridLayout(options.region, spacingOf(options));
  const reference = await loadReference(options, options.grid === false ? undefined : "gravity");
  return { reference, chosen: await chosenCovariance(options, tally) };
}

export function spacingOf(options: RunOptions): number {
  return gridOptions.pick({ spacing: true }).parse(options).spacing;
}

/** The good samples of each pass that has any. */
export async function* editedPasses(
  sources: AsyncIterable<Source>,
  options: RunOptions,
  reference: Reference,
  tallies: Tallies,
  recall?: Recall,
): AsyncGenerator<Pass> {
  const passes = readPasses(recall?.watch(sources) ?? sources, { ...options, unordered: true }, tallies.read, true);
  for await (const given of editPasses(passes, options, reference, tallies.edit, recall?.edited)) {
    const pass = goodSamples(fitPass({ ...given, geodyn: undefined }, tallies.fit));
    if (pass.timeSeconds.length > 0) yield pass;
  }
}

/** Learns from the edited passes where the grid lies, and whether there is one. */
export class Survey {
  private readonly tracks = new TrackCounter(LEAST_TRACKS);
  private readonly coverage = new Coverage();
  private anomalies = false;

  constructor(private readonly options: RunOptions) {}

  add(pass: Pass): void {
    const { grid, spacing, cap } = this.options;
    if (grid ?? (spacing ?? cap) !== undefined) requireSurface(pass);
    this.anomalies = pass.anomaly;
    this.tracks.add(pass);
    this.coverage.add(pass);
  }

  finish(): Pick<RunResult, "region" | "noGrid"> {
    const { options } = this;
    return {
      region: options.region ?? (this.coverage.region(spacingOf(options)) as Region),
      noGrid: whyNoGrid(options, this.anomalies, this.tracks.count),
    };
  }
}

function whyNoGrid({ grid }: RunOptions, anomalies: boolean, trackCount: number): string | undefined {
  if (grid !== undefined) return grid ? undefined : "none was asked for";
  if (anomalies) return `the input ${NO_GEOID}`;
  if (trackCount >= LEAST_TRACKS) return undefined;
  return `the passes follow only ${trackCount === 2 ? "two ground tracks" : "one ground track"}, too few to map a surface; --grid makes one all the same`;
}
