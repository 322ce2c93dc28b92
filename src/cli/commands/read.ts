import { Tally } from "../../common/tally.js";
import { readBatches, readOptions } from "../../io/read.js";
import { defineCommand } from "../define.js";
import { report } from "../messages.js";
import { passOutput, takesPasses, writePasses } from "../passes.js";
import { sourcesOf } from "../streams.js";

export default defineCommand({
  ...takesPasses,
  inputs: "files or folders of netCDF products, GEODYN archives, tables or pass streams, plain or gzipped",
  options: { ...readOptions.shape, ...passOutput },
  async run(inputs, options) {
    const tally = new Tally();
    await writePasses(readBatches(sourcesOf(inputs), options, tally, true), options, tally);
    report("read", tally);
  },
});
