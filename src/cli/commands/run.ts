import { runChain } from "../../chain/run.js";
import { defineCommand } from "../define.js";
import { withProgress } from "../progress.js";
import { takesRunOptions } from "../run-options.js";
import { printSummary } from "../run-summary.js";
import { sourcesOf } from "../streams.js";

export default defineCommand({
  ...takesRunOptions,
  async run(inputs, options) {
    const result = await withProgress((tallies) => runChain(sourcesOf(inputs), options, tallies));
    printSummary(result, options.out, options.grid);
  },
});
