import { readFiles } from "../../api/read.js";
import { readOptions } from "../../io/read.js";
import { defineCommand } from "../define.js";
import { report } from "../messages.js";
import { passOutput, takesPasses, writePasses } from "../passes.js";
import { pathsOf } from "../streams.js";

export default defineCommand({
  ...takesPasses,
  inputs: "files or folders of netCDF products, GEODYN archives, tables or pass streams, plain or gzipped",
  options: { ...readOptions.shape, ...passOutput },
  async run(inputs, options, flagsFor) {
    const passes = readFiles(pathsOf(inputs), flagsFor(readOptions));
    await writePasses(passes, options, passes.tally);
    report("read", passes.tally);
  },
});
