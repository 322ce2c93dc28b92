import { fileURLToPath } from "node:url";
import * as z from "zod";
import { biasErrorsOf } from "../collocation/bias-errors.js";
import { DataError, UsageError } from "../common/errors.js";
import type { Tally } from "../common/tally.js";
import { CapLineReader } from "../formats/protobuf/cap-lines.js";
import { mapInParallel } from "../io/parallel/highland.js";
import { threadOptions, threadsOf } from "../io/parallel/threads.js";
import type { CapLayout, CapSamples } from "../model/caps.js";
import { detailOf } from "../model/covariance.js";
import { columnLongitude, type FieldGrids, type GridLayout, layoutRegion, rowLatitude } from "../model/grid.js";
import { formatRegion } from "../model/region.js";
import type { GridPart, Shard } from "../model/shard.js";
import { type BlockResult, BlockSolver, type BlockTask, type CollocationSetup } from "../stages/collocate/block.js";
import { assembleGrids, blockTasks, type CollocationInputs } from "../stages/collocate/collocate.js";
import { partOfGrids } from "../stages/merge/merge.js";
import { fingerprintOf, ownsBlock } from "../stages/merge/shards.js";
import { help } from "../stages/options/schema.js";
import { areaOptions } from "../stages/read/select.js";
import { COLLOCATE_WORKER } from "./workers.js";

export const meanOptions = z.object({
  localMean: z
    .boolean()
    .default(false)
    .meta(help("", "remove the plain mean of each cap's residuals and restore it, as in 1989")),
});

export const collocateOptions = threadOptions.extend({
  ...meanOptions.shape,
  ...areaOptions.shape,
  partial: z
    .boolean()
    .default(false)
    .meta(help("", "the lines are a part of what caps wrote, so do not check the tally")),
});

type CollocateOptions = z.output<typeof collocateOptions>;

/** A reference is told from another by its values at this many nodes a side. */
const PROBED_NODES = 8;

/** A thread takes blocks in batches of this much work, counted as the square of their samples. It is about 80 ms. */
const BATCH_WORK = 8_000_000;

/**
 * How many batches each worker holds, and how many are ready for it, so that none runs dry while this thread reads.
 * A batch that is only ready goes to the first worker that is free.
 */
const BATCHES_IN_HAND = 2;
const BATCHES_READY = 4;

/** The reducer: batches of sorted cap lines in, and grids out, or a shard's part of them. `name` says where the lines come from. */
export async function collocateLines<Share extends Shard | undefined>(
  batches: AsyncIterable<string[]>,
  name: string,
  inputs: CollocationInputs,
  options: CollocateOptions & { shard?: Share },
  tally: Tally,
): Promise<Share extends Shard ? GridPart : FieldGrids>;
export async function collocateLines(
  batches: AsyncIterable<string[]>,
  name: string,
  inputs: CollocationInputs,
  options: CollocateOptions & { shard?: Shard },
  tally: Tally,
): Promise<GridPart | FieldGrids> {
  const { shard, partial } = options;
  if (shard && partial) throw new UsageError("a shard checks its own lines, so leave out --partial");
  const reader = new CapLineReader(name);
  const grids = await reduceLines(batches, reader, inputs, options, tally);
  return gridsOrPart(grids, [reader.origin, reader.layout], inputs, options, tally);
}

/** Gives a shard's part, or whole grids that have some node. `origin` says which samples they were made from. */
export function gridsOrPart(
  grids: FieldGrids,
  origin: unknown[],
  inputs: CollocationInputs,
  { shard, partial, localMean }: { shard?: Shard; partial?: boolean; localMean: boolean },
  tally: Tally,
): GridPart | FieldGrids {
  if (shard) {
    const made = [...origin, inputs.covariance, inputs.solution, localMean, grids.settings];
    return partOfGrids(grids, { ...shard, fingerprint: fingerprintOf(made, probe(grids.geoid.layout, inputs)) });
  }
  if (tally.counts.nodesOut > 0 || partial) return grids;
  const region = formatRegion(layoutRegion(grids.geoid.layout));
  const reasons = tally.describeRejected();
  throw new DataError(
    reasons
      ? `no node of the region ${region} is left (${reasons})`
      : `no node of the region ${region} has enough samples near it`,
  );
}

/** Describes the reference and the mask by their values, since their paths may differ between machines. */
function probe(layout: GridLayout, { reference, area }: CollocationInputs): unknown {
  const { columns, rows } = layout;
  const coarse = {
    ...layout,
    longitudeStepDegrees: (layout.longitudeStepDegrees * (columns - 1)) / PROBED_NODES,
    latitudeStepDegrees: (layout.latitudeStepDegrees * (rows - 1)) / PROBED_NODES,
    columns: PROBED_NODES,
    rows: PROBED_NODES,
  };
  const masked = (_: number, node: number): number =>
    area?.(columnLongitude(layout, node % columns), rowLatitude(layout, Math.floor(node / columns))) ? 1 : 0;
  // Whole millimetres and microgals, so that the last bit of another machine's sine does not count.
  const values = [reference.geoidOn(coarse), reference.gravityOn(coarse)].map((layer) =>
    Array.from(layer, (value) => Math.round(1000 * value)),
  );
  return [values, area && new Uint8Array(columns * rows).map(masked)];
}

async function reduceLines(
  batches: AsyncIterable<string[]>,
  reader: CapLineReader,
  inputs: CollocationInputs,
  options: CollocateOptions & { shard?: Shard },
  tally: Tally,
): Promise<FieldGrids> {
  const { shard } = options;
  async function* caps(): AsyncGenerator<CapSamples> {
    for await (const lines of batches) {
      for (const line of lines) {
        const cap = reader.read(line);
        if (cap && ownsBlock(shard, cap.layout, cap)) yield cap;
      }
    }
    reader.end(options.partial, shard);
  }
  const tasks = blockTasks(caps(), { ...inputs, localMean: options.localMean }, tally);
  try {
    // The lines carry the layout, so the first task must come before anything can be set up.
    const first = await tasks.next();
    const layout = reader.layout as CapLayout;
    async function* allTasks(): AsyncGenerator<BlockTask> {
      if (!first.done) yield first.value;
      yield* tasks;
    }
    return await solveGrids(allTasks(), layout, inputs, options, tally);
  } finally {
    await tasks.return(undefined);
  }
}

export function solveGrids(
  tasks: AsyncIterable<BlockTask>,
  layout: CapLayout,
  inputs: CollocationInputs,
  options: Pick<CollocateOptions, "threads" | "localMean">,
  tally: Tally,
): Promise<FieldGrids> {
  const setup = {
    // A mask says where the water is, so there is no land to keep the grid off.
    layout: inputs.area ? { ...layout, reachDegrees: layout.capDegrees } : layout,
    table: inputs.covariance.table,
    local: inputs.covariance.local,
    detail: detailOf(inputs.covariance),
    localMean: options.localMean,
    biasErrors: inputs.solution && biasErrorsOf(inputs.solution),
  };
  return assembleGrids(solveBlocks(tasks, setup, threadsOf(options)), layout, inputs, tally);
}

/** A block's result depends on its task alone, so the number of threads cannot change a bit of it. */
async function* solveBlocks(
  tasks: AsyncIterable<BlockTask>,
  setup: CollocationSetup,
  threads: number,
): AsyncGenerator<BlockResult> {
  if (threads === 1) {
    const solver = new BlockSolver(setup);
    for await (const task of tasks) yield solver.solve(task);
    return;
  }
  const { Piscina } = await import("piscina");
  const pool = new Piscina<BlockTask[], BlockResult[] | string>({
    filename: fileURLToPath(COLLOCATE_WORKER),
    workerData: setup,
    minThreads: threads,
    maxThreads: threads,
    concurrentTasksPerWorker: BATCHES_IN_HAND,
    // The work is in typed arrays, and a small nursery gives them back sooner.
    resourceLimits: { maxYoungGenerationSizeMb: 16 },
  });
  const run = (batch: BlockTask[]): Promise<BlockResult[] | string> => {
    const columns = batch.flatMap(({ samples }) => Object.values(samples));
    return pool.run(batch, { transferList: columns.map((column) => column.buffer as ArrayBuffer) });
  };
  try {
    for await (const results of mapInParallel(batched(tasks), BATCHES_READY * threads, run)) {
      if (typeof results === "string") throw new DataError(results);
      yield* results;
    }
  } finally {
    await pool.destroy();
  }
}

/** Small blocks go to a thread together, or the hand-overs would cost more than the work. */
async function* batched(tasks: AsyncIterable<BlockTask>): AsyncGenerator<BlockTask[]> {
  let batch: BlockTask[] = [];
  let work = 0;
  for await (const task of tasks) {
    batch.push(task);
    work += (task.samples.pass.length + 50) ** 2;
    if (work < BATCH_WORK) continue;
    yield batch;
    [batch, work] = [[], 0];
  }
  if (batch.length > 0) yield batch;
}
