import type { Tally } from "../common/tally.js";
import type { Reference } from "../geodesy/reference-field.js";
import { BYTES_PER_MEGABYTE, SpillFile } from "../io/spill/spill-file.js";
import type { Pass } from "../model/pass.js";
import type { WaterOptions } from "../stages/water/options.js";
import { findWater } from "../stages/water/water.js";

/** `findWater`, with a spill file of its own. */
export async function* findWaterWithinMemory(
  passes: AsyncIterable<Pass>,
  options: WaterOptions & { memory: number },
  reference: Reference,
  tally: Tally,
  onChange?: (pass: Pass) => void,
): AsyncGenerator<Pass> {
  const spill = new SpillFile((options.memory * BYTES_PER_MEGABYTE) / 8);
  try {
    yield* findWater(passes, options, reference, spill, tally, onChange);
  } finally {
    spill.close();
  }
}
