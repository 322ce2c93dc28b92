import { Tally } from "../../common/tally.js";
import { loadSolution } from "../../io/loaders/results.js";
import { levelOptions } from "../../plot/options.js";
import { levelsPlot } from "../../report/plots.js";
import { defineCommand, outFile } from "../define.js";
import { report } from "../messages.js";
import { chooseFormat, onlyInput, writeOutput } from "../streams.js";

export default defineCommand({
  examples: [
    "altistream plot levels lake/solution.pb --out levels.svg",
    "altistream plot levels lake/solution.pb --gauge gauge.csv --out levels.png",
  ],
  inputs: "a solution from adjust",
  options: { ...outFile, ...levelOptions.shape },
  usual: ["out", "to", "title", "width", "gauge", "gaugeColumn", "gaugeUnit"],
  async run(inputs, options) {
    const to = chooseFormat(options, levelOptions.shape.to);
    const [solution, tally] = [await loadSolution(onlyInput(inputs, "solution")), new Tally()];
    await writeOutput(options.out, levelsPlot(solution, { ...options, to }, tally));
    if (options.gauge) report("gauge", tally);
  },
});
