import type * as z from "zod";
import { findWaterWithinMemory } from "../chain/water.js";
import { loadReference } from "../io/reference.js";
import type { Pass } from "../model/pass.js";
import { memoryOptions, parseOptions, referenceOptions } from "../stages/options.js";
import { waterOptions } from "../stages/water/options.js";
import { type Stage, stageStream } from "./stage-stream.js";

export const waterSchema = waterOptions.extend(referenceOptions.shape).extend(memoryOptions.shape);

/** Takes the edited passes of one lake, and marks in each pass's `rejection` the samples that are not on the water. */
export function water(options: z.input<typeof waterSchema> = {}): Stage<Pass> {
  const settings = parseOptions(waterSchema, options);
  return stageStream("passes", async function* (passes: AsyncIterable<Pass>, tally) {
    yield* findWaterWithinMemory(passes, settings, await loadReference(settings, tally), tally);
  });
}
