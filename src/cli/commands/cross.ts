import { crossWithinMemory } from "../../flow/cross.js";
import { readOptions } from "../../flow/read.js";
import { listCrossovers } from "../../formats/listings.js";
import { encodeCrossoverStream } from "../../formats/protobuf/crossovers.js";
import { Tally } from "../../model/tally.js";
import { crossOptions } from "../../stages/cross/options.js";
import { memoryOptions } from "../../stages/options.js";
import { defineCommand, outFile } from "../define.js";
import { report } from "../messages.js";
import { passesOf, takesPasses } from "../passes.js";
import { chooseFormat, toOption, writeOutput } from "../streams.js";

const output = toOption("protobuf", "csv", "ndjson");

export default defineCommand({
  ...takesPasses,
  options: { ...readOptions.shape, ...crossOptions.shape, ...memoryOptions.shape, ...outFile, ...output },
  async run(inputs, options) {
    const [tally, format] = [new Tally(), chooseFormat(options, output.to)];
    const crossings = crossWithinMemory(passesOf(inputs, options), options, tally);
    await writeOutput(
      options.out,
      format === "protobuf" ? encodeCrossoverStream(crossings) : listCrossovers(crossings, format),
    );
    report("cross", tally);
  },
});
