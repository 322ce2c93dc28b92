import type { Tally } from "../common/tally.js";
import { BYTES_PER_MEGABYTE, SpillFile } from "../io/spill-file.js";
import type { PassCrossings } from "../model/crossover.js";
import type { Pass } from "../model/pass.js";
import type { Shard } from "../model/shard.js";
import { crossPasses, type KnownCrossings } from "../stages/cross/cross.js";
import type { CrossOptions } from "../stages/cross/options.js";
import { crossShard } from "../stages/cross/shard.js";

/** `crossPasses`, or one shard of it, with a spill file of its own. */
export async function* crossWithinMemory(
  passes: AsyncIterable<Pass>,
  options: CrossOptions & { memory: number; shard?: Shard },
  tally: Tally,
  known?: KnownCrossings,
): AsyncGenerator<PassCrossings> {
  const spill = new SpillFile((options.memory * BYTES_PER_MEGABYTE) / 8);
  try {
    if (options.shard) yield* crossShard(passes, options, options.shard, spill, tally);
    else yield* crossPasses(passes, options, spill, tally, known);
  } finally {
    spill.close();
  }
}
