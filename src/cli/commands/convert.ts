import { convertFile, convertOptions } from "../../api/convert.js";
import { UsageError } from "../../common/errors.js";
import { Tally } from "../../common/tally.js";
import { defineCommand, outFile } from "../define.js";
import { report } from "../messages.js";
import { chooseFormat, refuseTerminal, toOption, writeOutput } from "../streams.js";

const [first, ...others] = convertOptions.shape.to.options;
const output = toOption(first, ...others);

export default defineCommand({
  examples: [
    "altistream convert sea/geoid.nc --out geoid.tif",
    "altistream convert 'sea/geoid.nc?geoid_error' --out errors.xyz",
  ],
  inputs: "a grid, a covariance table or any legacy file",
  options: { ...convertOptions.shape, ...output, ...outFile },
  async run(inputs, options) {
    if (inputs.length > 1) throw new UsageError("give one input, and name the output with --out");
    if (inputs.length === 0 && process.stdin.isTTY) throw new UsageError("no input: name a file, or pipe data in");
    const [tally, to] = [new Tally(), chooseFormat(options, output.to)];
    await convertFile(inputs[0] ?? "-", { ...options, to }, tally, (content, binary) => {
      if (binary) refuseTerminal(options.out, "csv");
      return writeOutput(options.out, content);
    });
    report("convert", tally);
  },
});
