import * as z from "zod";
import { plotCrossovers } from "../../api/plots.js";
import { crossingsOf, loadSolution } from "../../io/loaders/results.js";
import { crossoverOptions } from "../../plot/options.js";
import { help } from "../../stages/options/schema.js";
import { defineCommand, outFile } from "../define.js";
import { through } from "../pipe.js";
import { chooseFormat, sourcesOf, writeOutput } from "../streams.js";

export default defineCommand({
  examples: [
    "altistream plot crossovers crossovers.pb --out before.svg",
    "altistream plot crossovers crossovers.pb --solution solution.pb > both.svg",
  ],
  inputs: "crossover streams from cross",
  options: {
    ...outFile,
    solution: z.string().min(1).optional().meta(help("FILE", "also draw the differences after this adjustment")),
    ...crossoverOptions.shape,
  },
  async run(inputs, options, flagsFor) {
    const to = chooseFormat(options, crossoverOptions.shape.to);
    const solution = options.solution ? await loadSolution(options.solution) : undefined;
    const stage = plotCrossovers({ ...flagsFor(crossoverOptions), to, solution });
    await writeOutput(options.out, through(crossingsOf(sourcesOf(inputs)), stage));
  },
});
