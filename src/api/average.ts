import { gridLayout } from "../model/grid.js";
import type { Pass } from "../model/pass.js";
import { type Averages, averagePasses } from "../stages/average.js";
import { parseOptions } from "../stages/options/schema.js";
import { gridOptions } from "../stages/options/shared.js";
import type { OptionsForAverage } from "./options/grids.js";
import { type Stage, stageStream } from "./stage-stream.js";

/** Passes in, one inverse-distance grid out, with its counts. */
export function average(options: OptionsForAverage): Stage<Averages, Pass> {
  const { region, spacing } = parseOptions(gridOptions, options);
  const layout = gridLayout(region, spacing);
  return stageStream("passes", async function* (passes: AsyncIterable<Pass>, tally) {
    yield await averagePasses(passes, layout, tally);
  });
}
