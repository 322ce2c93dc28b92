import * as z from "zod";
import { singly } from "../../common/batches.js";
import { Tally } from "../../common/tally.js";
import { loadSolution } from "../../io/files.js";
import { readOptions } from "../../io/read.js";
import { applySolution } from "../../stages/apply.js";
import { help } from "../../stages/options.js";
import { defineCommand } from "../define.js";
import { report } from "../messages.js";
import { passesOf, passOutput, takesPasses, writePasses } from "../passes.js";

export default defineCommand({
  ...takesPasses,
  options: { ...readOptions.shape, solution: z.string().meta(help("FILE", "the solution from adjust")), ...passOutput },
  async run(inputs, options) {
    const [tally, solution] = [new Tally(), await loadSolution(options.solution)];
    await writePasses(singly(applySolution(passesOf(inputs, options), solution, tally)), options, tally);
    report("apply", tally);
  },
});
