import { fit } from "../../api/fit.js";
import { listGroundTracks } from "../../formats/listings/results.js";
import { encodePassStream } from "../../formats/protobuf/passes.js";
import { readOptions } from "../../io/passes/read.js";
import { defineCommand, outFile } from "../define.js";
import { report } from "../messages.js";
import { passesOf, takesPasses } from "../passes.js";
import { through } from "../pipe.js";
import { chooseFormat, toOption, writeOutput } from "../streams.js";

const output = toOption("protobuf", "csv", "ndjson");

export default defineCommand({
  ...takesPasses,
  examples: ["altistream fit edited.pb > fitted.pb", "altistream fit edited.pb --out tracks.csv"],
  options: { ...readOptions.shape, ...outFile, ...output },
  usual: ["out", "to"],
  async run(inputs, options) {
    const format = chooseFormat(options, output.to);
    const stage = through(passesOf(inputs, options), fit());
    await writeOutput(options.out, format === "protobuf" ? encodePassStream(stage) : listGroundTracks(stage, format));
    report("fit", stage.tally);
  },
});
