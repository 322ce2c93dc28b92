import * as z from "zod";
import { Tally } from "../../common/tally.js";
import { loadSolution } from "../../io/files.js";
import { readOptions } from "../../io/read.js";
import { profileOptions } from "../../plot/options.js";
import { profilesPlot } from "../../report/plots.js";
import { help } from "../../stages/options.js";
import { defineCommand, outFile } from "../define.js";
import { report } from "../messages.js";
import { passesOf, takesPasses } from "../passes.js";
import { chooseFormat, writeOutput } from "../streams.js";

export default defineCommand({
  ...takesPasses,
  options: {
    ...readOptions.shape,
    ...outFile,
    solution: z
      .string()
      .min(1)
      .optional()
      .meta(help("FILE", "subtract these biases, and add a smoothing spline and the reference")),
    ...profileOptions.shape,
  },
  async run(inputs, options) {
    const [tally, to] = [new Tally(), chooseFormat(options, profileOptions.shape.to)];
    const solution = options.solution ? await loadSolution(options.solution) : undefined;
    await writeOutput(options.out, profilesPlot(passesOf(inputs, options), solution, { ...options, to }, tally));
    report("plot profiles", tally);
  },
});
