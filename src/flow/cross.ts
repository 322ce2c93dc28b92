import type { PassCrossings } from "../model/crossover.js";
import type { Pass } from "../model/pass.js";
import type { Tally } from "../model/tally.js";
import { crossPasses, type KnownCrossings } from "../stages/cross/cross.js";
import type { CrossOptions } from "../stages/cross/options.js";
import { BYTES_PER_MEGABYTE, SpillingShelf } from "./shelf.js";

/** `crossPasses` with a shelf of its own. */
export async function* crossWithinMemory(
  passes: AsyncIterable<Pass>,
  options: CrossOptions & { memory: number },
  tally: Tally,
  known?: KnownCrossings,
): AsyncGenerator<PassCrossings> {
  const shelf = new SpillingShelf((options.memory * BYTES_PER_MEGABYTE) / 8);
  try {
    yield* crossPasses(passes, options, shelf, tally, known);
  } finally {
    shelf.close();
  }
}
