import * as z from "zod";
import { apply } from "../../api/apply.js";
import { loadSolution } from "../../io/loaders/results.js";
import { readOptions } from "../../io/passes/read.js";
import { help } from "../../stages/options/schema.js";
import { defineCommand } from "../define.js";
import { report } from "../messages.js";
import { passesOf, passOutput, takesPasses, writePasses } from "../passes.js";
import { through } from "../pipe.js";

export default defineCommand({
  ...takesPasses,
  examples: [
    "altistream apply edited.pb --solution solution.pb > adjusted.pb",
    "altistream apply edited.pb --solution solution.pb --out adjusted.csv",
  ],
  options: { ...readOptions.shape, solution: z.string().meta(help("FILE", "the solution from adjust")), ...passOutput },
  usual: ["solution", "out", "to"],
  async run(inputs, options) {
    const solution = await loadSolution(options.solution);
    const stage = through(passesOf(inputs, options), apply({ solution }));
    await writePasses(stage, options, stage.tally);
    report("apply", stage.tally);
  },
});
