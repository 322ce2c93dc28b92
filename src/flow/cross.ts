import type { PassCrossings } from "../model/crossover.js";
import type { Pass } from "../model/pass.js";
import type { Shard } from "../model/shard.js";
import type { Tally } from "../model/tally.js";
import { crossPasses, type KnownCrossings } from "../stages/cross/cross.js";
import type { CrossOptions } from "../stages/cross/options.js";
import { crossShard } from "../stages/cross/shard.js";
import { BYTES_PER_MEGABYTE, SpillingShelf } from "./shelf.js";

/** `crossPasses`, or one shard of it, with a shelf of its own. */
export async function* crossWithinMemory(
  passes: AsyncIterable<Pass>,
  options: CrossOptions & { memory: number; shard?: Shard },
  tally: Tally,
  known?: KnownCrossings,
): AsyncGenerator<PassCrossings> {
  const shelf = new SpillingShelf((options.memory * BYTES_PER_MEGABYTE) / 8);
  try {
    if (options.shard) yield* crossShard(passes, options, options.shard, shelf, tally);
    else yield* crossPasses(passes, options, shelf, tally, known);
  } finally {
    shelf.close();
  }
}
