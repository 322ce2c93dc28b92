import * as z from "zod";
import { loadSolution } from "../../io/files.js";
import { crossoverOptions } from "../../plot/options.js";
import { crossoversPlot } from "../../report/plots.js";
import { help } from "../../stages/options.js";
import { crossingsOf } from "../crossings.js";
import { defineCommand, outFile } from "../define.js";
import { chooseFormat, writeOutput } from "../streams.js";

export default defineCommand({
  inputs: "crossover streams from cross",
  options: {
    ...outFile,
    solution: z.string().min(1).optional().meta(help("FILE", "also draw the differences after this adjustment")),
    ...crossoverOptions.shape,
  },
  async run(inputs, options) {
    const to = chooseFormat(options, crossoverOptions.shape.to);
    const solution = options.solution ? await loadSolution(options.solution) : undefined;
    await writeOutput(options.out, crossoversPlot(crossingsOf(inputs), solution, { ...options, to }));
  },
});
