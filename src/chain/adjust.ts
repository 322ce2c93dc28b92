import type { Tally } from "../common/tally.js";
import { decodeDroppedCrossovers } from "../formats/legacy/dropped-crossovers.js";
import type { Reference } from "../geodesy/reference-field.js";
import { openFile } from "../io/files/inputs.js";
import type { PassCrossings } from "../model/crossover.js";
import type { Solution } from "../model/solution.js";
import { adjust } from "../stages/adjust/adjust.js";
import type { AdjustOptions } from "../stages/adjust/options.js";
import { wholeCrossings } from "../stages/cross/shard.js";

/** `adjust`, with the file that its options name. */
export async function adjustCrossings(
  crossings: AsyncIterable<PassCrossings>,
  options: AdjustOptions & { levelsOnly?: boolean },
  reference: Reference,
  tally: Tally,
): Promise<Solution> {
  const path = options.dropCrossovers;
  const droppedPairs = path === undefined ? [] : await decodeDroppedCrossovers(await openFile(path));
  return adjust(wholeCrossings(crossings), { ...options, droppedPairs }, reference, tally);
}
