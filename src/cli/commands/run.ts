import { z } from "zod";
import { checkFolder, writeFolderWhole } from "../../flow/outputs.js";
import { loadPipelineFile } from "../../flow/pipeline-file.js";
import { type RunResult, runChain, runOptions } from "../../flow/run.js";
import { runFolder } from "../../flow/run-folder.js";
import { median } from "../../numerics/statistics.js";
import { help } from "../../stages/options.js";
import { defineCommand, outFolder } from "../define.js";
import { centimetres, describeAdjustment, describeModel, say, warn } from "../messages.js";
import { takesPasses } from "../passes.js";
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
    const result = await runChain(sourcesOf(inputs), options);
    await writeFolderWhole(options.out, runFolder(result, options));
    printSummary(result);
    say(`results     ${options.out}`);
  },
});

function printSummary({ tallies, solution, covariance, grids }: RunResult): void {
  const { read, edit, collocate } = tallies;
  const leftOut = [read, edit]
    .map((tally) => tally.describeRejected())
    .filter(Boolean)
    .join(", ");
  say(
    `samples     ${edit.counts.samplesOut} in ${edit.counts.passesOut} passes${leftOut && `; left out (${leftOut})`}`,
  );
  say(`adjustment  ${describeAdjustment(solution.statistics)}`);
  if (covariance.model) say(`residuals   ${describeModel(covariance.model)}`);
  const [geoid, gravity] = [grids.geoid, grids.gravity].map(({ errors }) =>
    median(errors?.filter(Number.isFinite) ?? []),
  );
  say(
    `grid        ${collocate.counts.nodesOut} nodes, median error ${centimetres(geoid)} and ${gravity.toFixed(1)} mGal`,
  );
  for (const tally of Object.values(tallies)) for (const warning of tally.warnings) warn(warning);
}
