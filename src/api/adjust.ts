import { adjustCrossings } from "../chain/adjust.js";
import { loadReference } from "../io/grids/reference.js";
import type { PassCrossings } from "../model/crossover.js";
import type { Solution } from "../model/solution.js";
import { adjustOptions } from "../stages/adjust/options.js";
import { parseOptions } from "../stages/options/schema.js";
import { referenceOptions } from "../stages/options/shared.js";
import type { OptionsForAdjust } from "./options/passes.js";
import { type Stage, stageStream } from "./stage-stream.js";

export const adjustSchema = adjustOptions.extend(referenceOptions.shape);

/** Crossovers in, one solution out. */
export function adjust(options: OptionsForAdjust = {}): Stage<Solution, PassCrossings> {
  const settings = parseOptions(adjustSchema, options);
  return stageStream("crossovers", async function* (crossings: AsyncIterable<PassCrossings>, tally) {
    yield await adjustCrossings(crossings, settings, await loadReference(settings, tally), tally);
  });
}
