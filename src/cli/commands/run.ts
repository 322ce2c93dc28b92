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
  about:
    "The whole chain, from altimetry to water levels, a geoid grid and gravity anomalies, each with its error. Open report.html in the result folder to see them.",
  examples: [
    "# One lake, beside its gauge",
    "altistream run lake.csv --polygon lake.geojson --gauge gauge.csv --out lake",
    "# Every lake of a table from SWOT",
    "altistream run lakes.csv --waters-by lake_id --out lakes",
    "# A sea's geoid and gravity, from a folder of files",
    "altistream run data/ --region 27/42/40/48 --spacing auto --out sea",
  ],
  usual: [
    "polygon",
    "region",
    "waters",
    "watersBy",
    "out",
    "gauge",
    "spacing",
    "reference",
    "from",
    "until",
    "mission",
    "heights",
    "highRate",
    "config",
  ],
  async run(inputs, options) {
    if (hasWaters(options)) {
      const { runWatersChain } = await import("../../chain/waters/run.js");
      const result = await withWatersProgress((progress) => runWatersChain(sourcesOf(inputs), options, progress));
      return printWatersSummary(result, options.out);
    }
    const result = await withProgress((tallies) => runChain(sourcesOf(inputs), options, tallies));
    printSummary(result, options.out, options);
  },
});
