import { join } from "node:path";
import { z } from "zod";
import { checkFolder, writeFolderWhole } from "../../flow/outputs.js";
import { loadPipelineFile } from "../../flow/pipeline-file.js";
import { dataUsed, medianErrors } from "../../flow/report-numbers.js";
import { ReportSketch } from "../../flow/report-sketch.js";
import { type RunResult, runChain, runOptions, warningsOf } from "../../flow/run.js";
import { runFolder } from "../../flow/run-folder.js";
import { extent, median } from "../../numerics/statistics.js";
import { seaNodesOf } from "../../plot/shore.js";
import { help } from "../../stages/options.js";
import { defineCommand, outFolder } from "../define.js";
import { centimetres, describeAdjustment, describeModel, describeValidation, say, warn } from "../messages.js";
import { takesPasses } from "../passes.js";
import { withProgress } from "../progress.js";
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
    printSummary(result, options.grid);
    say(`results     ${options.out}`);
    say(`report      ${join(options.out, "report.html")}`);
  },
});

function printSummary({ tallies, solution, levels, covariance, grids, noGrid }: RunResult, asked?: boolean): void {
  const { read, edit, apply, collocate } = tallies;
  const used = dataUsed(tallies);
  const leftOut = [read, edit, apply]
    .map((tally) => tally.describeRejected())
    .filter(Boolean)
    .join(", ");
  say(`samples     ${used.samples} in ${used.passes} passes${leftOut && `; left out (${leftOut})`}`);
  say(`adjustment  ${describeAdjustment(solution.statistics)}`);
  const [lowest, highest] = extent(levels.map((level) => level.smoothedMetres)).map((metres) => metres.toFixed(2));
  const levelError = centimetres(median(levels.map((level) => level.levelErrorMetres)));
  say(`level       ${lowest} to ${highest} m above the reference, median error ${levelError} a pass`);
  if (covariance?.model) say(`residuals   ${describeModel(covariance.model)}`);
  if (grids) {
    const sea = seaNodesOf(grids.geoid);
    const { geoidMetres, gravityMilligals } = medianErrors(grids, sea);
    const errors = `${centimetres(geoidMetres)} and ${gravityMilligals.toFixed(1)} mGal${sea ? " at sea" : ""}`;
    say(`grid        ${collocate.counts.nodesOut} nodes, median error ${errors}`);
  } else if (asked === false) say(`grid        ${noGrid}`);
  else warn(`no grid: ${noGrid}`);
  if (grids?.validation) say(`check       ${describeValidation(grids.validation)}`);
  for (const warning of warningsOf(tallies)) warn(warning);
}
