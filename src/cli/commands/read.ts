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
  about: "Decodes altimetry, and writes it as a stream of passes for the other commands, or as a table.",
  examples: [
    "# Cut a folder of files to one sea",
    "altistream read data/ --region 27/42/40/48 > passes.pb",
    "# See what was read",
    "altistream read data/ --mission seasat --out samples.csv",
  ],
  inputs: "files or folders of netCDF products, GEODYN archives, tables or pass streams, plain or gzipped",
  options: { ...readFilesOptions.shape, ...passOutput },
  usual: [
    "polygon",
    "region",
    "out",
    "to",
    "from",
    "until",
    "mission",
    "heights",
    "highRate",
    "columns",
    "heightDatum",
    "skipBad",
  ],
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
