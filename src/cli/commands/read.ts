import { isatty } from "node:tty";
import { readPasses } from "../../io/passes/read.js";
import { readFilesOptions } from "../../io/passes/read-options.js";
import { defineCommand } from "../define.js";
import { withFileProgress } from "../file-progress.js";
import { report } from "../messages.js";
import { passOutput, takesPasses, writePasses } from "../passes.js";
import { STDOUT } from "../stdout.js";
import { sourcesOf } from "../streams.js";

export default defineCommand({
  ...takesPasses,
  inputs: "files or folders of netCDF products, GEODYN archives, tables or pass streams, plain or gzipped",
  options: { ...readFilesOptions.shape, ...passOutput },
  async run(inputs, options) {
    const tally = await withFileProgress(
      async (tally) => {
        await writePasses(readPasses(sourcesOf(inputs), options, tally, true), options, tally);
        return tally;
      },
      options.out === undefined && isatty(STDOUT),
    );
    report("read", tally);
  },
});
