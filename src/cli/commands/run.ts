import { z } from "zod";
import { checkFolder, writeFolderWhole } from "../../flow/outputs.js";
import { loadPipelineFile } from "../../flow/pipeline-file.js";
import { ReportSketch } from "../../flow/report-sketch.js";
import { runChain, runOptions } from "../../flow/run.js";
import { runFolder } from "../../flow/run-folder.js";
import { help } from "../../stages/options.js";
import { defineCommand, outFolder } from "../define.js";
import { takesPasses } from "../passes.js";
import { withProgress } from "../progress.js";
import { printSummary } from "../run-summary.js";
import { sourcesOf } from "../streams.js";

export default defineCommand({
  ...takesPasses,
  options: {
    ...outFolder,
    config: z
      .string()
      .optional()
      .meta(help("FILE", "a pipeline file with any of the options below; flags override it")),
    ...runOptions.shape,
  },
  defaults: async ({ config }) => (typeof config === "string" ? loadPipelineFile(config) : {}),
  async run(inputs, options) {
    checkFolder(options.out);
    const sketch = new ReportSketch();
    const result = await withProgress((tallies) => runChain(sourcesOf(inputs), options, tallies, sketch));
    await writeFolderWhole(options.out, runFolder(result, options, sketch));
    printSummary(result, options.out, options.grid);
  },
});
