import * as z from "zod";
import { collocateLines, collocateOptions, collocateShard } from "../../chain/collocate.js";
import { Tally } from "../../common/tally.js";
import { gridFiles, loadCovariance, loadSolution, writeGridPart } from "../../io/files.js";
import { checkFolder, writeFolderWhole } from "../../io/outputs.js";
import { loadReference } from "../../io/reference.js";
import { help, referenceOptions } from "../../stages/options.js";
import { shardOptions } from "../../stages/shard.js";
import { defineCommand, outFolder } from "../define.js";
import { describeValidation, report, say } from "../messages.js";
import { linesOf } from "../streams.js";

export default defineCommand({
  inputs: "sorted cap lines",
  options: {
    covariance: z.string().meta(help("FILE", "the covariance table")),
    solution: z.string().optional().meta(help("FILE", "the solution that was applied, for the errors of its biases")),
    ...referenceOptions.shape,
    ...collocateOptions.shape,
    ...shardOptions.shape,
    ...outFolder,
  },
  async run(inputs, options) {
    checkFolder(options.out);
    const covariance = await loadCovariance(options.covariance);
    const solution = options.solution === undefined ? undefined : await loadSolution(options.solution);
    const [tally, reference] = [new Tally(), await loadReference(options, "gravity")];
    const name = inputs.join(" + ") || "stdin";
    const given = { covariance, solution, reference };
    if (options.shard) {
      await writeGridPart(
        options.out,
        await collocateShard(linesOf(inputs), name, given, options, options.shard, tally),
      );
      return report("collocate", tally);
    }
    const grids = await collocateLines(linesOf(inputs), name, given, options, tally);
    await writeFolderWhole(options.out, gridFiles(grids));
    report("collocate", tally);
    if (grids.validation) say(`collocate: ${describeValidation(grids.validation)}`);
  },
});
