import { sort } from "../../api/sort.js";
import { memoryOptions } from "../../stages/options/shared.js";
import { defineCommand, outFile } from "../define.js";
import { through } from "../pipe.js";
import { linesOf, writeLines } from "../streams.js";

export default defineCommand({
  examples: ["altistream sort caps.txt > sorted.txt", "altistream sort caps.txt --memory 16 --out sorted.txt"],
  inputs: "files of cap lines",
  options: { ...memoryOptions.shape, ...outFile },
  run: (inputs, options) => writeLines(options.out, through(linesOf(inputs), sort({ memory: options.memory }))),
});
