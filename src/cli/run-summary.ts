import { join } from "node:path";
import type { RunOptions } from "../chain/options.js";
import { USED } from "../model/levels.js";
import type { RunResult } from "../model/run-result.js";
import { levelDatum } from "../model/solution.js";
import { extent, median } from "../numerics/statistics.js";
import { seaNodesOf } from "../plot/shore.js";
import { cacheUse, dataUsed, flagCounts, medianErrors, warningsOf } from "../report/numbers.js";
import {
  centimetres,
  describeAdjustment,
  describeGaps,
  describeModel,
  describeValidation,
  say,
  warn,
} from "./messages.js";

export function printSummary(result: RunResult, out: string, { spacing, grid }: RunOptions): void {
  const { tallies, solution, covariance, grids, noGrid } = result;
  const { read, edit, water, apply, collocate } = tallies;
  const used = dataUsed(tallies);
  const leftOut = [read, edit, water, apply]
    .map((tally) => tally.describeRejected())
    .filter(Boolean)
    .join(", ");
  const restored = water.counts.samplesRestored ? `; ${water.counts.samplesRestored} of those restored as water` : "";
  say(`samples     ${used.samples} in ${used.passes} passes${leftOut && `; left out (${leftOut})`}${restored}`);
  const cached = cacheUse(tallies);
  if (cached) say(`from cache  ${cached}`);
  if (grids || solution.statistics.crossovers > 0) say(`adjustment  ${describeAdjustment(solution.statistics)}`);
  printLevels(result);
  if (result.gauge) {
    const { std, z, compared } = result.gauge.comparison;
    say(`gauge       rms miss ${centimetres(std)} about the mean, z ${z.toFixed(2)}, at ${compared} passes`);
  }
  if (covariance?.model) say(`residuals   ${describeModel(covariance.model)}`);
  if (grids) {
    const sea = seaNodesOf(grids.geoid);
    const { geoidMetres, gravityMilligals } = medianErrors(grids, sea);
    const errors = `${centimetres(geoidMetres)} and ${gravityMilligals.toFixed(1)} mGal${sea ? " at sea" : ""}`;
    say(
      `grid        ${collocate.counts.nodesOut} nodes at ${Number(grids.geoid.layout.latitudeStepDegrees.toPrecision(4))}°, median error ${errors}`,
    );
    say(
      `surface     ${solution.statistics.lessTopography ? "the geoid: the topography was taken off" : "the mean water surface; --topography makes it a geoid"}`,
    );
  } else if (grid === false) say(`grid        ${noGrid}`);
  // Most lakes have too few tracks for a grid. That is worth a warning only to someone who has given its spacing.
  else if (spacing !== undefined) warn(`no grid: ${noGrid}`);
  else if (!collocate.warnings.includes(`no grid: ${noGrid}`)) say(`maps        no grid: ${noGrid}`);
  if (grids?.validation) say(`check       ${describeValidation(grids.validation)}`);
  const gaps = describeGaps(grids?.checks);
  if (gaps) say(`gaps        ${gaps}`);
  for (const warning of warningsOf(tallies)) warn(warning);
  say(`results     ${out}`);
  say(`report      ${join(out, "report.html")}`);
}

function printLevels({ levels, series, solution: { statistics } }: RunResult): void {
  const [lowest, highest] = extent(levels.map((level) => level.smoothedMetres)).map((metres) => metres.toFixed(2));
  const error = centimetres(median(levels.map((level) => level.levelErrorMetres)));
  const tide = statistics.tideSystem
    ? ` (${statistics.tideSystem === "free" ? "tide-free" : `${statistics.tideSystem}-tide`})`
    : "";
  say(`level       ${lowest} to ${highest} m above ${levelDatum(statistics)}${tide}, median error ${error} a pass`);
  const { [USED]: used, ...others } = flagCounts(series);
  const flagged = Object.entries(others).map(([flag, count]) => `${flag}: ${count}`);
  if (flagged.length > 0)
    say(`passes      ${used} of ${series.levels.length} used for the curve (${flagged.join(", ")})`);
  const { offsets, datumMission, trend, yearlyAmplitude } = series;
  const listed = offsets.map(
    ({ kind, name, offsetMetres, errorMetres }) =>
      `${kind === "track" ? "track " : ""}${name} ${withError(offsetMetres, errorMetres)}`,
  );
  if (listed.length > 0) say(`offsets     ${listed.join(", ")}; ${datumMission} holds the datum`);
  if (!trend || !yearlyAmplitude) return;
  const [rate, season] = [
    withError(trend.metresPerYear, trend.errorMetresPerYear),
    withError(yearlyAmplitude.metres, yearlyAmplitude.errorMetres),
  ];
  say(`trend       ${rate} a year, and a yearly amplitude of ${season}`);
}

function withError(metres: number, errorMetres: number): string {
  return `${(100 * metres).toFixed(1).replace(/^-(?=0\.0$)/, "")} ± ${centimetres(errorMetres)}`;
}
