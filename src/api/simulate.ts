import type * as z from "zod";
import { loadReference } from "../io/reference.js";
import type { Pass } from "../model/pass.js";
import { parseOptions, referenceOptions } from "../stages/options.js";
import { simulateOptions } from "../stages/simulate/options.js";
import { simulate as simulateSea } from "../stages/simulate/simulate.js";
import { type Origin, originStream } from "./stage-stream.js";

export const simulateSchema = simulateOptions.extend(referenceOptions.shape);

/** The passes of a simulated sea. */
export function simulate(options: z.input<typeof simulateSchema> = {}): Origin<Pass> {
  const settings = parseOptions(simulateSchema, options);
  return originStream(async function* () {
    for (const { pass } of simulateSea(settings, await loadReference(settings)).passes()) yield pass;
  });
}
