import { join } from "node:path";
import type { RunResult } from "../model/run-result.js";
import { levelDatum } from "../model/solution.js";
import { extent, median } from "../numerics/statistics.js";
import { seaNodesOf } from "../plot/shore.js";
import { cacheUse, dataUsed, medianErrors, warningsOf } from "../report/numbers.js";
import { centimetres, describeAdjustment, describeModel, describeValidation, say, warn } from "./messages.js";

export function printSummary(
  { tallies, solution, levels, covariance, grids, noGrid }: RunResult,
  out: string,
  asked?: boolean,
): void {
  const { read, edit, apply, collocate } = tallies;
  const used = dataUsed(tallies);
  const leftOut = [read, edit, apply]
    .map((tally) => tally.describeRejected())
    .filter(Boolean)
    .join(", ");
  say(`samples     ${used.samples} in ${used.passes} passes${leftOut && `; left out (${leftOut})`}`);
  const cached = cacheUse(tallies);
  if (cached) say(`from cache  ${cached}`);
  say(`adjustment  ${describeAdjustment(solution.statistics)}`);
  const [lowest, highest] = extent(levels.map((level) => level.smoothedMetres)).map((metres) => metres.toFixed(2));
  const levelError = centimetres(median(levels.map((level) => level.levelErrorMetres)));
  say(
    `level       ${lowest} to ${highest} m above ${levelDatum(solution.statistics)}, median error ${levelError} a pass`,
  );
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
  say(`results     ${out}`);
  say(`report      ${join(out, "report.html")}`);
}
