import { watch } from "../common/iterate.js";
import { threadsOf } from "../io/parallel/threads.js";
import { NumberSort } from "../io/spill/number-sort.js";
import { BYTES_PER_MEGABYTE } from "../io/spill/spill-file.js";
import type { CapLayout } from "../model/caps.js";
import type { FieldGrids } from "../model/grid.js";
import type { Pass, TideSystem } from "../model/pass.js";
import type { Tallies } from "../model/run-result.js";
import type { GridPart, Shard } from "../model/shard.js";
import { clamp } from "../numerics/statistics.js";
import { blockPosition, placeSamples, rowsByBlock } from "../stages/caps/caps.js";
import type { BlockTask } from "../stages/collocate/block.js";
import type { CollocationInputs } from "../stages/collocate/collocate.js";
import { columnsOfRows, pickRowNumbers, RowMaker } from "../stages/collocate/gather.js";
import { ownsBlock, PassFingerprint } from "../stages/merge/shards.js";
import { gridsOrPart, solveGrids } from "./collocate.js";
import type { RunOptions } from "./options.js";

/** A thread holds about this many blocks' samples, in hand or ready for it. */
const BLOCKS_A_THREAD = 4;

type Options = Pick<RunOptions, "threads" | "localMean" | "memory"> & { shard?: Shard };
type GridTallies = Pick<Tallies, "caps" | "collocate">;

/**
 * `caps`, `sort` and `collocate` in one, without cap lines. A sample loses its reference once, and dense samples are
 * averaged, before they are copied to their blocks. What would have been a line is still counted as one.
 */
export async function collocatePasses<Share extends Shard | undefined>(
  passes: AsyncIterable<Pass>,
  layout: CapLayout,
  inputs: CollocationInputs,
  options: Options & { shard?: Share },
  tallies: GridTallies,
): Promise<Share extends Shard ? GridPart : FieldGrids>;
export async function collocatePasses(
  passes: AsyncIterable<Pass>,
  layout: CapLayout,
  inputs: CollocationInputs,
  options: Options,
  tallies: GridTallies,
): Promise<GridPart | FieldGrids> {
  const { shard, localMean } = options;
  const memoryBytes = options.memory * BYTES_PER_MEGABYTE;
  const [sort, fingerprint] = [new NumberSort(memoryBytes / 4), new PassFingerprint()];
  try {
    const seen = shard ? watch(passes, (pass) => fingerprint.add(pass)) : passes;
    const maker = new RowMaker({ ...inputs, localMean });
    const { heights, lineCounts } = await dealRows(seen, layout, maker, sort, shard, tallies);
    async function* tasks(): AsyncGenerator<BlockTask> {
      for (const [block, numbers] of sort.sorted()) {
        tallies.collocate.count("linesIn", lineCounts.get(block));
        yield { ...blockPosition(layout, block), samples: columnsOfRows(numbers) };
      }
    }
    const threads = clamp(Math.floor(memoryBytes / (BLOCKS_A_THREAD * sort.largestBytes)), 1, threadsOf(options));
    const whole = { ...layout, ...(heights && { heights }) };
    const grids = await solveGrids(tasks(), whole, inputs, { threads, localMean }, tallies.collocate);
    return gridsOrPart(grids, [fingerprint.with(layout), whole], inputs, options, tallies.collocate);
  } finally {
    sort.close();
  }
}

/** Gives `sort` the rows of the shard's blocks. What the heights are is learnt from all passes, so that shards agree on it. */
async function dealRows(
  passes: AsyncIterable<Pass>,
  layout: CapLayout,
  maker: RowMaker,
  sort: NumberSort,
  shard: Shard | undefined,
  tallies: GridTallies,
): Promise<{ heights: CapLayout["heights"]; lineCounts: Map<number, number> }> {
  const owned = (block: number): boolean => !shard || ownsBlock(shard, layout, blockPosition(layout, block));
  const [lineCounts, systems] = [new Map<number, number>(), new Set<TideSystem | undefined>()];
  let [aboveGeoid, lessTopography] = [false, false];
  for await (const { pass, blocks } of placeSamples(passes, layout, tallies.caps)) {
    systems.add(pass.tideSystem);
    aboveGeoid ||= pass.aboveGeoid === true;
    lessTopography ||= pass.lessTopography === true;
    if (!blocks.some((near) => near.some(owned))) continue;
    const { numbers, firstSamples, unreferenced } = maker.rowsOf(pass, (sample) => blocks[sample]);
    for (const sample of unreferenced)
      tallies.collocate.reject("outside the reference", blocks[sample].filter(owned).length);
    for (const [block, rows] of rowsByBlock(firstSamples.map((sample) => blocks[sample]))) {
      if (!owned(block)) continue;
      sort.add(block, pickRowNumbers(numbers, rows));
      lineCounts.set(block, (lineCounts.get(block) ?? 0) + 1);
      tallies.caps.count("linesOut");
    }
  }
  const tideSystems = [...systems].sort();
  const stated = aboveGeoid || lessTopography || tideSystems.some(Boolean);
  return { heights: stated ? { aboveGeoid, lessTopography, tideSystems } : undefined, lineCounts };
}
