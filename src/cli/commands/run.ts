import { hasWaters } from "../../chain/options.js";
import { runChain } from "../../chain/run.js";
import { defineCommand } from "../define.js";
import { withProgress, withWatersProgress } from "../progress.js";
import { takesRunOptions } from "../run-options.js";
import { printSummary } from "../run-summary.js";
import { sourcesOf } from "../streams.js";
import { printWatersSummary } from "../waters-summary.js";

export default defineCommand({
  ...takesRunOptions,
  async run(inputs, options) {
    if (hasWaters(options)) {
      const { runWatersChain } = await import("../../chain/waters/run.js");
      const result = await withWatersProgress((progress) => runWatersChain(sourcesOf(inputs), options, progress));
      return printWatersSummary(result, options.out);
    }
    const result = await withProgress((tallies) => runChain(sourcesOf(inputs), options, tallies));
    printSummary(result, options.out, options.grid);
  },
});
