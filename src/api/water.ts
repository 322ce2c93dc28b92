import { findWaterWithinMemory } from "../chain/water.js";
import type { Tally } from "../common/tally.js";
import { loadReference } from "../io/grids/reference.js";
import { openArea } from "../io/passes/selection.js";
import type { Pass } from "../model/pass.js";
import { parseOptions } from "../stages/options/schema.js";
import { memoryOptions, referenceOptions } from "../stages/options/shared.js";
import { type AreaTest, areaOptions, Selector } from "../stages/read/select.js";
import { waterOptions } from "../stages/water/options.js";
import type { OptionsForWater } from "./options/passes.js";
import { type Stage, stageStream } from "./stage-stream.js";

export const waterSchema = waterOptions
  .extend(areaOptions.shape)
  .extend(referenceOptions.shape)
  .extend(memoryOptions.shape);

/** Takes the edited passes of one lake or sea, and marks in each pass's `rejection` the samples that are not on the water.
 * `polygon` and `mask` give the shore, and what lies beyond it is left out. */
export function water(options: OptionsForWater = {}): Stage<Pass, Pass> {
  const settings = parseOptions(waterSchema, options);
  return stageStream("passes", async function* (passes: AsyncIterable<Pass>, tally) {
    const [reference, area] = [await loadReference(settings, tally), await openArea(settings, tally)];
    try {
      const within = area ? onlyWithin(passes, area.test, tally) : passes;
      yield* findWaterWithinMemory(within, { ...settings, area: area?.test }, reference, tally);
    } finally {
      area?.close();
    }
  });
}

async function* onlyWithin(passes: AsyncIterable<Pass>, area: AreaTest, tally: Tally): AsyncGenerator<Pass> {
  const selector = new Selector({}, area, tally);
  for await (const pass of passes) {
    const within = selector.select(pass, "the input");
    if (within) yield within;
  }
}
