import { watch } from "../common/iterate.js";
import type { Source } from "../formats/decoding/source.js";
import { checkFolder } from "../io/files/outputs.js";
import { BYTES_PER_MEGABYTE, SpillFile } from "../io/spill/spill-file.js";
import type { RunResult } from "../model/run-result.js";
import { ReportSketch } from "../report/sketch.js";
import type { RunOptions } from "./options.js";
import {
  type ChainInput,
  type ChainOutput,
  crossPhase,
  editPhase,
  finishPhase,
  gridPhase,
  solvePhase,
} from "./phases.js";
import { newTallies, type Setup, withSetup } from "./setup.js";

/** The whole chain on one machine. The input is read once, and the edited passes wait in a spill file. */
export function runChain(
  sources: AsyncIterable<Source>,
  options: RunOptions & { out?: string },
  tallies = newTallies(),
): Promise<RunResult> {
  if (options.out) checkFolder(options.out);
  return withSetup(options, tallies, (setup) => runPhases(setup, sources, options.out));
}

export async function runPhases(setup: Setup, input: ChainInput, out?: ChainOutput): Promise<RunResult> {
  const spill = new SpillFile((setup.options.memory * BYTES_PER_MEGABYTE) / 8);
  try {
    const findings = await editPhase(setup, input, async (passes) => {
      for await (const pass of passes) spill.put(pass);
    });
    const [edited, sketch] = [{ ...findings, passes: () => spill.passes() }, new ReportSketch()];
    const crossings = watch(crossPhase(setup, edited), (item) => sketch.seeCrossings(item));
    const solved = await solvePhase(setup, edited, crossings);
    const gridded = await gridPhase(setup, edited, solved, undefined);
    return await finishPhase(setup, edited, solved, gridded, sketch, out);
  } finally {
    spill.close();
  }
}
