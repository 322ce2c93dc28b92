import * as z from "zod";
import { plotProfiles } from "../../api/plots.js";
import { loadSolution } from "../../io/loaders/results.js";
import { readOptions } from "../../io/passes/read.js";
import { profileOptions } from "../../plot/options.js";
import { help } from "../../stages/options/schema.js";
import { defineCommand, outFile } from "../define.js";
import { report } from "../messages.js";
import { passesOf, takesPasses } from "../passes.js";
import { through } from "../pipe.js";
import { chooseFormat, writeOutput } from "../streams.js";

export default defineCommand({
  ...takesPasses,
  examples: [
    "altistream plot profiles edited.pb --out profiles.svg",
    "altistream plot profiles edited.pb --solution solution.pb --page 2 > 2.svg",
  ],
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
  usual: ["solution", "panels", "page", "out", "to", "title", "mission", "cycle", "pass"],
  async run(inputs, options, flagsFor) {
    const to = chooseFormat(options, profileOptions.shape.to);
    const solution = options.solution ? await loadSolution(options.solution) : undefined;
    const stage = through(passesOf(inputs, options), plotProfiles({ ...flagsFor(profileOptions), to, solution }));
    await writeOutput(options.out, stage);
    report("plot profiles", stage.tally);
  },
});
