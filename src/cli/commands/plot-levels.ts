import { loadSolution } from "../../io/files.js";
import { chartOptions } from "../../plot/options.js";
import { levelsPlot } from "../../report/plots.js";
import { defineCommand, outFile } from "../define.js";
import { chooseFormat, onlyInput, writeOutput } from "../streams.js";

export default defineCommand({
  inputs: "a solution from adjust",
  options: { ...outFile, ...chartOptions.shape },
  async run(inputs, options) {
    const to = chooseFormat(options, chartOptions.shape.to);
    await writeOutput(options.out, levelsPlot(await loadSolution(onlyInput(inputs, "solution")), { ...options, to }));
  },
});
