import { runChain } from "../../chain/run.js";
import { runFolder } from "../../chain/run-folder.js";
import { checkFolder, writeFolderWhole } from "../../io/outputs.js";
import { ReportSketch } from "../../report/sketch.js";
import { defineCommand } from "../define.js";
import { withProgress } from "../progress.js";
import { takesRunOptions } from "../run-options.js";
import { printSummary } from "../run-summary.js";
import { sourcesOf } from "../streams.js";

export default defineCommand({
  ...takesRunOptions,
  async run(inputs, options) {
    checkFolder(options.out);
    const sketch = new ReportSketch();
    const result = await withProgress((tallies) => runChain(sourcesOf(inputs), options, tallies, sketch));
    await writeFolderWhole(options.out, runFolder(result, options, sketch));
    printSummary(result, options.out, options.grid);
  },
});
