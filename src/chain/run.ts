import { watch } from "../common/iterate.js";
import type { Source } from "../formats/source.js";
import { checkFolder } from "../io/outputs.js";
import { BYTES_PER_MEGABYTE, SpillFile } from "../io/spill-file.js";
import type { RunResult } from "../model/run-result.js";
import { ReportSketch } from "../report/sketch.js";
import type { RunOptions } from "./options.js";
import { crossPhase, editPhase, finishPhase, gridPhase, solvePhase } from "./phases.js";
import { newTallies, withSetup } from "./setup.js";

/** The whole chain on one machine. The input is read once, and the edited passes wait in a spill file. */
export function runChain(
  sources: AsyncIterable<Source>,
  options: RunOptions & { out?: string },
  tallies = newTallies(),
): Promise<RunResult> {
  if (options.out) checkFolder(options.out);
  return withSetup(options, tallies, async (setup) => {
    const spill = new SpillFile((options.memory * BYTES_PER_MEGABYTE) / 8);
    try {
      const findings = await editPhase(setup, sources, async (passes) => {
        for await (const pass of passes) spill.put(pass);
      });
      const [edited, sketch] = [{ ...findings, passes: () => spill.passes() }, new ReportSketch()];
      const crossings = watch(crossPhase(setup, edited), (item) => sketch.seeCrossings(item));
      const { solution, covariance } = await solvePhase(setup, edited, crossings);
      const grids = covariance && (await gridPhase(setup, edited, { solution, covariance }, undefined));
      return await finishPhase(setup, edited, { solution, covariance, grids }, sketch, options.out);
    } finally {
      spill.close();
    }
  });
}
