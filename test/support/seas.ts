import { embeddedReference } from "../../src/io/grids/reference.js";
import { simulateOptions } from "../../src/stages/simulate/options.js";
import { simulate } from "../../src/stages/simulate/simulate.js";

export async function simulatedSea(options) {
  return simulate(simulateOptions.parse(options), await embeddedReference());
}

/** Each pass with its true answers. */
export async function simulatedPasses(options) {
  return [...(await simulatedSea(options)).passes()];
}

/** By the true ground, the share of the samples that are good, or that have this rejection. */
export function keptShares(answers, passes, wanted = 0) {
  const counts = {};
  for (const [index, { rejection }] of passes.entries()) {
    for (const [row, reason] of rejection.entries()) {
      const ground = answers[index].surfaces[row];
      counts[ground] ??= [0, 0];
      counts[ground][0] += Number(reason === wanted);
      counts[ground][1]++;
    }
  }
  return Object.fromEntries(Object.entries(counts).map(([ground, [kept, all]]) => [ground, kept / all]));
}
