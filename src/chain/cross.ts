import type { Tally } from "../common/tally.js";
import { BYTES_PER_MEGABYTE, SpillFile } from "../io/spill/spill-file.js";
import type { PassCrossings } from "../model/crossover.js";
import type { Pass } from "../model/pass.js";
import type { Shard } from "../model/shard.js";
import { crossPasses, type KnownCrossingsSource } from "../stages/cross/cross.js";
import type { CrossOptions } from "../stages/cross/options.js";

/** `crossPasses` with a spill file of its own. */
export async function* crossWithinMemory(
  passes: AsyncIterable<Pass>,
  options: CrossOptions & { memory: number; shard?: Shard },
  tally: Tally,
  known?: KnownCrossingsSource,
): AsyncGenerator<PassCrossings> {
  const spill = new SpillFile((options.memory * BYTES_PER_MEGABYTE) / 8);
  try {
    yield* crossPasses(passes, options, spill, tally, known);
  } finally {
    spill.close();
  }
}
