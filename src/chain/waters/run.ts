import { Tally } from "../../common/tally.js";
import type { Source } from "../../formats/decoding/source.js";
import { checkFolder } from "../../io/files/outputs.js";
import { ScratchFile } from "../../io/spill/scratch.js";
import type { WatersResult } from "../../report/waters.js";
import type { PipelineOptions } from "../options.js";
import { newTallies, withSetup } from "../setup.js";
import { settingsFingerprint } from "./fingerprints.js";
import { writeWaters } from "./results.js";
import { solveWaters } from "./solve.js";
import { type Split, type StreamRange, splitByWater } from "./split.js";
import { loadWaters } from "./water-bodies.js";

/** `read` counts the samples of the whole input, and `waters` the water bodies that are done. */
export type WatersTallies = Record<"read" | "waters", Tally>;

/** The whole chain for each water body, on one machine. The input is read once, and its samples wait in a scratch file. */
export async function runWatersChain(
  sources: AsyncIterable<Source>,
  options: PipelineOptions & { out: string },
  tallies: WatersTallies = { read: new Tally(), waters: new Tally() },
): Promise<WatersResult> {
  checkFolder(options.out);
  const outlined = await loadWaters(options, tallies.read);
  // A file that changes after this is noticed by the next run, whichever version this one loads.
  const settings = await settingsFingerprint(options);
  return withSetup(options, newTallies(), async (setup) => {
    const scratch = new ScratchFile();
    const split: Split = [];
    try {
      for await (const bytes of splitByWater(setup, sources, outlined, split, tallies.read)) scratch.append(bytes);
      const read = ({ offset, length }: StreamRange): Uint8Array => scratch.read(offset, length);
      return await writeWaters(options.out, { setup, settings, split, read: tallies.read }, (due, keep) => {
        tallies.waters.count("watersIn", due.length);
        return solveWaters(
          setup,
          { split: due, read, inputWarnings: tallies.read.warnings },
          async (water, outcome) => {
            await keep(water, outcome);
            tallies.waters.count("watersOut");
          },
        );
      });
    } finally {
      scratch.close();
    }
  });
}
