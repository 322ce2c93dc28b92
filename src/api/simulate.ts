import { loadReference } from "../io/grids/reference.js";
import type { Pass } from "../model/pass.js";
import { parseOptions } from "../stages/options/schema.js";
import { referenceOptions } from "../stages/options/shared.js";
import { simulateOptions } from "../stages/simulate/options.js";
import { setScene } from "../stages/simulate/simulate.js";
import type { Outlines, TrueLevel } from "../stages/simulate/waters.js";
import type { OptionsForSimulate } from "./options/simulate.js";
import { type Origin, originStream } from "./stage-stream.js";

export const simulateSchema = simulateOptions.extend(referenceOptions.shape);

/** A stream of passes that also tells the truth about the water, whether or not it has been read. */
export type Simulated = Origin<Pass> & {
  outlines(): Outlines;
  /** The level at noon UTC of each day, lake by lake. */
  levels(): Iterable<TrueLevel>;
};

/** The passes over a simulated sea, or over simulated lakes. */
export function simulate(options: OptionsForSimulate = {}): Simulated {
  const settings = parseOptions(simulateSchema, options);
  const { outlines, levels, over } = setScene(settings);
  const passes = originStream(async function* (tally) {
    for (const { pass } of over(await loadReference(settings, tally)).passes()) yield pass;
  });
  return Object.assign(passes, { outlines, levels });
}
