import { Readable } from "node:stream";
import * as z from "zod";
import { adjustCrossings } from "../chain/adjust.js";
import { capLines } from "../chain/caps.js";
import { collocateLines, collocateOptions, collocateShard } from "../chain/collocate.js";
import { crossWithinMemory } from "../chain/cross.js";
import { gravityOfFile, gridGravityOptions } from "../chain/gravity.js";
import { loadPipelineFile } from "../chain/pipeline-file.js";
import { newTallies, type RunResult, runChain, runOptions } from "../chain/run.js";
import { singly } from "../common/batches.js";
import { UsageError } from "../common/errors.js";
import { mapEach } from "../common/iterate.js";
import { Tally } from "../common/tally.js";
import type { Source } from "../formats/source.js";
import { coalesced } from "../io/content.js";
import { encodeOptions, encodePasses } from "../io/encode.js";
import { gridFiles, gridPartsOf, writeGridPart } from "../io/files.js";
import { openBytes, openInputs } from "../io/inputs.js";
import { checkFolder, writeFileWhole, writeFolderWhole } from "../io/outputs.js";
import { readOptions, readPasses } from "../io/read.js";
import { loadReference } from "../io/reference.js";
import { empiricalOptions, gridCovariance } from "../io/residual-grids.js";
import { sortLines } from "../io/sort.js";
import type { Comparison } from "../model/comparison.js";
import type { Covariance, CovarianceSpectrum } from "../model/covariance.js";
import type { PassCrossings } from "../model/crossover.js";
import { type FieldGrids, gridLayout } from "../model/grid.js";
import type { WaterLevel } from "../model/levels.js";
import type { PassSummary } from "../model/listing.js";
import type { Pass } from "../model/pass.js";
import type { GridPart } from "../model/shard.js";
import type { Solution } from "../model/solution.js";
import { adjustOptions } from "../stages/adjust/options.js";
import { applySolution } from "../stages/apply.js";
import { type Averages, averagePasses } from "../stages/average.js";
import { capLayout, capOptions } from "../stages/caps.js";
import { compareOptions } from "../stages/compare.js";
import { fitCovariance as fitToPasses } from "../stages/covariance/fit.js";
import { jordanCovariance as jordanModelTable, jordanOptions } from "../stages/covariance/jordan.js";
import { amplitudeSpectrum } from "../stages/covariance/spectrum.js";
import { crossOptions } from "../stages/cross/options.js";
import { editPasses } from "../stages/edit/edit.js";
import { editOptions } from "../stages/edit/options.js";
import { fitPass } from "../stages/fit.js";
import type { GravityResult } from "../stages/gravity/gravity.js";
import { waterLevels } from "../stages/levels.js";
import { summarisePasses } from "../stages/list.js";
import { mergeParts } from "../stages/merge.js";
import { gridOptions, memoryOptions, parseOptions, referenceOptions } from "../stages/options.js";
import { referenceGrids } from "../stages/reference.js";
import { shardOptions } from "../stages/shard.js";
import { simulateOptions } from "../stages/simulate/options.js";
import { simulate as simulateSea } from "../stages/simulate/simulate.js";
import { compareFiles } from "./compare.js";
import { convertFile, convertOptions } from "./convert.js";
import { type Origin, originStream, type Stage, stageStream } from "./stage-stream.js";

/* The stages as streams. Their options are the commands' flags in camel case, and are checked at once. */

type Bytes = AsyncIterable<Uint8Array | string>;

const editSchema = editOptions.extend(referenceOptions.shape);
const crossSchema = crossOptions.extend(memoryOptions.shape).extend(shardOptions.shape);
const adjustSchema = adjustOptions.extend(referenceOptions.shape);
const compareSchema = compareOptions.extend({ out: z.string().min(1).optional() });
const capsSchema = gridOptions.extend(capOptions.shape).extend(shardOptions.shape);
const convertSchema = convertOptions.extend({ out: z.string().min(1) });
const collocateSchema = collocateOptions.extend(referenceOptions.shape).extend(shardOptions.shape);
const referenceSchema = gridOptions.extend(referenceOptions.shape);
const simulateSchema = simulateOptions.extend(referenceOptions.shape);

/** Bytes of any input format in, passes out. */
export function read(options: z.input<typeof readOptions> = {}): Stage<Pass> {
  const settings = parseOptions(readOptions, options);
  return stageStream("bytes", (bytes: Bytes, tally) => readPasses(sourcesOf(bytes), settings, tally, true));
}

/** The passes in files and folders. */
export function readFiles(paths: string | string[], options: z.input<typeof readOptions> = {}): Origin<Pass> {
  const settings = parseOptions(readOptions, options);
  return originStream((tally) => readPasses(sourcesOf(paths), settings, tally, true));
}

/** Passes in, bytes out. */
export function encode(options: z.input<typeof encodeOptions> = {}): Stage<Uint8Array> {
  const settings = parseOptions(encodeOptions, options);
  return stageStream("passes", (passes: AsyncIterable<Pass>, tally) =>
    coalesced(encodePasses(singly(passes), settings, tally)),
  );
}

/** Marks bad samples in each pass's `rejection`. */
export function edit(options: z.input<typeof editSchema> = {}): Stage<Pass> {
  const settings = parseOptions(editSchema, options);
  return stageStream("passes", async function* (passes: AsyncIterable<Pass>, tally) {
    yield* editPasses(passes, settings, await loadReference(settings), tally);
  });
}

/** Adds each pass's `groundTrack`. */
export function fit(): Stage<Pass> {
  return stageStream("passes", (passes: AsyncIterable<Pass>, tally) => mapEach(passes, (pass) => fitPass(pass, tally)));
}

export function cross(options: z.input<typeof crossSchema> = {}): Stage<PassCrossings> {
  const settings = parseOptions(crossSchema, options);
  return stageStream("passes", (passes: AsyncIterable<Pass>, tally) => crossWithinMemory(passes, settings, tally));
}

/** Crossovers in, one solution out. */
export function adjust(options: z.input<typeof adjustSchema> = {}): Stage<Solution> {
  const settings = parseOptions(adjustSchema, options);
  return stageStream("crossovers", async function* (crossings: AsyncIterable<PassCrossings>, tally) {
    yield await adjustCrossings(crossings, settings, await loadReference(settings), tally);
  });
}

export function apply(options: { solution: Solution }): Stage<Pass> {
  const solution = needed(options?.solution, "solution");
  return stageStream("passes", (passes: AsyncIterable<Pass>, tally) => applySolution(passes, solution, tally));
}

/** The water level at each pass of a solution. */
export function levels(solution: Solution): WaterLevel[] {
  return waterLevels(needed(solution, "solution"));
}

/** Passes in, one covariance out. */
export function fitCovariance(options: z.input<typeof referenceOptions> = {}): Stage<Covariance> {
  const settings = parseOptions(referenceOptions, options);
  return stageStream("passes", async function* (passes: AsyncIterable<Pass>, tally) {
    yield await fitToPasses(passes, await loadReference(settings), tally);
  });
}

/** Passes in, arrays of cap lines out. */
export function caps(options: z.input<typeof capsSchema> & { covariance?: Covariance }): Stage<string[]> {
  const { covariance, ...rest } = options ?? {};
  const settings = parseOptions(capsSchema, rest);
  const layout = capLayout(gridLayout(settings.region, settings.spacing), settings, covariance);
  return stageStream("passes", (passes: AsyncIterable<Pass>, tally) => capLines(passes, layout, tally, settings.shard));
}

/** Arrays of cap lines in, and sorted ones out. */
export function sort(options: z.input<typeof memoryOptions> = {}): Stage<string[]> {
  const { memory } = parseOptions(memoryOptions, options);
  return stageStream("arrays of cap lines", (batches: AsyncIterable<string[]>) => sortLines(batches, memory));
}

type CollocateInput = z.input<typeof collocateSchema> & { covariance: Covariance; solution?: Solution };

/** Arrays of sorted cap lines in; one pair of grids out, or with `shard` one part of them. */
export function collocate(options: CollocateInput & { shard: string }): Stage<GridPart>;
export function collocate(options: CollocateInput & { shard?: undefined }): Stage<FieldGrids>;
export function collocate(options: CollocateInput): Stage<FieldGrids | GridPart> {
  const { covariance, solution, ...rest } = options ?? {};
  const settings = parseOptions(collocateSchema, rest);
  const given = { covariance: needed(covariance, "covariance"), solution };
  return stageStream("arrays of cap lines", async function* (batches: AsyncIterable<string[]>, tally) {
    const inputs = { ...given, reference: await loadReference(settings, "gravity") };
    if (settings.shard) yield await collocateShard(batches, "cap lines", inputs, settings, settings.shard, tally);
    else yield await collocateLines(batches, "cap lines", inputs, settings, tally);
  });
}

/** The parts of a grid in, one pair of grids out. */
export function merge(): Stage<FieldGrids> {
  return stageStream("grid parts", async function* (parts: AsyncIterable<GridPart>, tally) {
    yield await mergeParts(parts, tally);
  });
}

/** The grid parts in files and folders. */
export function readParts(paths: string | string[]): Origin<GridPart> {
  return originStream(() => gridPartsOf(sourcesOf(paths)));
}

/** Jordan's model as a table. */
export function jordanCovariance(options: z.input<typeof jordanOptions>): Covariance & { tally: Tally } {
  const tally = new Tally();
  return { ...jordanModelTable(parseOptions(jordanOptions, options), tally), tally };
}

/** The covariances of the geoid and the gravity in two grid files. */
export async function empiricalCovariance(
  geoid: string,
  gravity: string,
  options: z.input<typeof empiricalOptions> = {},
): Promise<Covariance & { tally: Tally }> {
  const paths = { geoid: needed(geoid, "a geoid grid"), gravity: needed(gravity, "a gravity grid") };
  const tally = new Tally();
  return { ...(await gridCovariance(paths, parseOptions(empiricalOptions, options), tally)), tally };
}

export function covarianceSpectrum(covariance: Covariance): CovarianceSpectrum {
  return amplitudeSpectrum(needed(covariance?.table, "a covariance"));
}

/** The geoid in a grid file taken to gravity and back, or either way alone. */
export async function gravity(
  path: string,
  options: z.input<typeof gridGravityOptions> & { covariance: Covariance },
): Promise<GravityResult & { tally: Tally }> {
  const { covariance, ...rest } = options ?? {};
  const [settings, tally] = [parseOptions(gridGravityOptions, rest), new Tally()];
  return { ...(await gravityOfFile(needed(path, "a grid"), needed(covariance, "covariance"), settings, tally)), tally };
}

/** Passes in, a summary of each out, in time order. */
export function list(): Stage<PassSummary> {
  return stageStream("passes", async function* (passes: AsyncIterable<Pass>) {
    yield* await summarisePasses(passes);
  });
}

/** Passes in, one inverse-distance grid out, with its counts. */
export function average(options: z.input<typeof gridOptions>): Stage<Averages> {
  const { region, spacing } = parseOptions(gridOptions, options);
  const layout = gridLayout(region, spacing);
  return stageStream("passes", async function* (passes: AsyncIterable<Pass>, tally) {
    yield await averagePasses(passes, layout, tally);
  });
}

/** Writes a grid or a table to `out` in another format. The tally's warnings say what that format could not hold. */
export async function convert(path: string, options: z.input<typeof convertSchema>): Promise<Tally> {
  const [settings, tally] = [parseOptions(convertSchema, options), new Tally()];
  await convertFile(needed(path, "an input path"), settings, tally, (content) => writeFileWhole(settings.out, content));
  return tally;
}

/** The grid in one file against the points in another. With `out` it writes each point too. */
export async function compare(
  grid: string,
  points: string,
  options: z.input<typeof compareSchema> = {},
): Promise<Comparison & { tally: Tally }> {
  const [{ out, ...settings }, tally] = [parseOptions(compareSchema, options), new Tally()];
  const paths = { grid: needed(grid, "a grid"), points: needed(points, "a table of points") };
  const write = out === undefined ? undefined : writeFileWhole.bind(undefined, out);
  return { ...(await compareFiles(paths, settings, tally, write)), tally };
}

/** The reference's geoid and gravity. */
export async function reference(options: z.input<typeof referenceSchema>): Promise<FieldGrids> {
  const settings = parseOptions(referenceSchema, options);
  return referenceGrids(await loadReference(settings, "gravity"), gridLayout(settings.region, settings.spacing));
}

/** The passes of a simulated sea. */
export function simulate(options: z.input<typeof simulateSchema> = {}): Origin<Pass> {
  const settings = parseOptions(simulateSchema, options);
  return originStream(async function* () {
    for (const { pass } of simulateSea(settings, await loadReference(settings)).passes()) yield pass;
  });
}

/** Writes `geoid.nc` and `gravity.nc` into a folder, both or neither; or a part, under its own name. */
export function writeGrids(folder: string, grids: FieldGrids | GridPart): Promise<void> {
  return "part" in grids ? writeGridPart(folder, grids) : writeFolderWhole(folder, gridFiles(grids));
}

/** The whole chain, on paths or a stream of bytes. With `out` it also writes the folder that the command does. */
export async function run(
  input: string | string[] | Bytes,
  options: z.input<typeof runOptions> & { out?: string; config?: string } = {},
): Promise<RunResult> {
  // A stream may fail before it is first read. Reading it then gives the error.
  const stream = input instanceof Readable ? input.on("error", () => {}) : undefined;
  try {
    const { out, config, ...rest } = options;
    const given = Object.fromEntries(Object.entries(rest).filter(([, value]) => value !== undefined));
    const settings = parseOptions(runOptions, { ...(config && (await loadPipelineFile(config))), ...given });
    if (!out) return await runChain(sourcesOf(input), settings);
    checkFolder(out);
    const [{ runFolder }, { ReportSketch }] = await Promise.all([
      import("../chain/run-folder.js"),
      import("../report/sketch.js"),
    ]);
    const sketch = new ReportSketch();
    const result = await runChain(sourcesOf(input), settings, newTallies(), sketch);
    await writeFolderWhole(out, runFolder(result, settings, sketch));
    return result;
  } finally {
    stream?.destroy();
  }
}

async function* sourcesOf(input: string | string[] | Bytes): AsyncGenerator<Source> {
  if (typeof input === "string" || Array.isArray(input)) {
    yield* openInputs(needed(input.length > 0 ? [input].flat() : undefined, "an input path"));
  } else if (Symbol.asyncIterator in Object(input)) yield await openBytes("input", input);
  else throw new UsageError("the input must be a path, an array of paths or a stream of bytes");
}

export function needed<Value>(value: Value | undefined, name: string): Value {
  if (value === undefined) throw new UsageError(`${name} is required`);
  return value;
}
