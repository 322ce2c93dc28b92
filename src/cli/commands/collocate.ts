import * as z from "zod";
import { collocate, collocateSchema } from "../../api/collocate.js";
import { writeGrids } from "../../api/merge.js";
import { collocateOptions } from "../../chain/collocate.js";
import { checkFolder } from "../../io/files/outputs.js";
import { loadCovariance, loadSolution } from "../../io/loaders/results.js";
import { shardOptions } from "../../stages/merge/shards.js";
import { help } from "../../stages/options/schema.js";
import { referenceOptions } from "../../stages/options/shared.js";
import { defineCommand, outFolder } from "../define.js";
import { describeValidation, report, say } from "../messages.js";
import { resultOf, through } from "../pipe.js";
import { linesOf } from "../streams.js";

export default defineCommand({
  examples: [
    "altistream collocate sorted.txt --covariance covariance.csv --out grids",
    "# With the errors that the passes' biases leave",
    "altistream collocate sorted.txt --covariance covariance.csv \\\n    --solution solution.pb --out grids",
  ],
  inputs: "sorted cap lines",
  options: {
    covariance: z.string().meta(help("FILE", "the covariance table")),
    solution: z.string().optional().meta(help("FILE", "the solution that was applied, for the errors of its biases")),
    ...referenceOptions.shape,
    ...collocateOptions.shape,
    ...shardOptions.shape,
    ...outFolder,
  },
  usual: ["polygon", "covariance", "solution", "out", "reference", "shard", "threads"],
  async run(inputs, options, flagsFor) {
    checkFolder(options.out);
    const covariance = await loadCovariance(options.covariance);
    const solution = options.solution === undefined ? undefined : await loadSolution(options.solution);
    const inputName = inputs.join(" + ") || "stdin";
    const stage = through(
      linesOf(inputs),
      collocate({ ...flagsFor(collocateSchema), covariance, solution, inputName }),
    );
    const grids = await resultOf(stage);
    await writeGrids(options.out, grids);
    report("collocate", stage.tally);
    if (grids.validation && !options.shard) say(`collocate: ${describeValidation(grids.validation)}`);
  },
});
