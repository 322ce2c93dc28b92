import { levelSeries } from "../../api/levels.js";
import { UsageError } from "../../common/errors.js";
import { listLevels } from "../../formats/listings/results.js";
import { decodeSolution } from "../../formats/protobuf/solution.js";
import { defineCommand, outFile } from "../define.js";
import { warn } from "../messages.js";
import { chooseFormat, sourcesOf, toOption, writeOutput } from "../streams.js";

const output = toOption("csv", "ndjson");

export default defineCommand({
  examples: ["altistream levels solution.pb --out levels.csv", "altistream adjust crossovers.pb | altistream levels"],
  inputs: "a solution from adjust",
  options: { ...outFile, ...output },
  async run(inputs, options) {
    if (inputs.length > 1) throw new UsageError("give one solution; adjust all the crossovers together");
    for await (const source of sourcesOf(inputs)) {
      const { levels, warnings = [] } = levelSeries(await decodeSolution(source));
      await writeOutput(options.out, listLevels(levels, chooseFormat(options, output.to)));
      warnings.forEach(warn);
    }
  },
});
