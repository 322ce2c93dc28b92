import { mapEach } from "../../common/iterate.js";
import { Tally } from "../../common/tally.js";
import { listGroundTracks } from "../../formats/listings.js";
import { encodePassStream } from "../../formats/protobuf/passes.js";
import { readOptions } from "../../io/read.js";
import { fitPass } from "../../stages/fit.js";
import { defineCommand, outFile } from "../define.js";
import { report } from "../messages.js";
import { passesOf, takesPasses } from "../passes.js";
import { chooseFormat, toOption, writeOutput } from "../streams.js";

const output = toOption("protobuf", "csv", "ndjson");

export default defineCommand({
  ...takesPasses,
  options: { ...readOptions.shape, ...outFile, ...output },
  async run(inputs, options) {
    const [tally, format] = [new Tally(), chooseFormat(options, output.to)];
    const fitted = mapEach(passesOf(inputs, options), (pass) => fitPass(pass, tally));
    await writeOutput(options.out, format === "protobuf" ? encodePassStream(fitted) : listGroundTracks(fitted, format));
    report("fit", tally);
  },
});
