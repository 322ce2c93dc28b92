import { encodeCovarianceCsv } from "../formats/covariance-csv.js";
import { listBiases, listLevels } from "../formats/listings.js";
import { encodeSolution } from "../formats/protobuf/solution.js";
import { gridFiles } from "../io/files.js";
import type { Folder } from "../io/outputs.js";
import { formatRegion } from "../model/region.js";
import { passGroups } from "../model/solution.js";
import { reportHtml } from "../report/report.js";
import type { ReportSketch } from "../report/sketch.js";
import { overviewCounts } from "../stages/cross/overview.js";
import { encodePipelineFile } from "./pipeline-file.js";
import { type RunOptions, type RunResult, warningsOf } from "./run.js";

const SUMMARY_VERSION = 1;

/** Groups with more passes than this are only counted. */
const MOST_NAMED_PASSES = 100;

/** What `run` writes. */
export function runFolder(result: RunResult, options: RunOptions, sketch: ReportSketch): Folder {
  return {
    ...gridFiles(result.grids),
    "levels.csv": listLevels(result.levels, "csv"),
    "biases.csv": listBiases(result.solution, "csv"),
    "covariance.csv": result.covariance && [encodeCovarianceCsv(result.covariance)],
    "solution.pb": encodeSolution(result.solution),
    "summary.json": [`${JSON.stringify(summarize(result), undefined, 2)}\n`],
    "report.html": [reportHtml({ result, options, sketch })],
    "pipeline.yaml": [encodePipelineFile(options)],
  };
}

export type Summary = ReturnType<typeof summarize>;

export function summarize({ region, overview, solution, covariance, grids, noGrid, tallies }: RunResult) {
  const groups = passGroups(solution);
  const { crossovers, crossoversUsed, rmsBeforeMetres, rmsAfterMetres, unmodelledMetres, priors } = solution.statistics;
  return {
    version: SUMMARY_VERSION,
    region: formatRegion(region),
    grid: grids?.settings,
    noGrid,
    crossValidation: grids?.validation,
    stages: Object.fromEntries(
      Object.entries(tallies).map(([stage, { counts, rejected }]) => [stage, { ...counts, rejected }]),
    ),
    crossovers: {
      count: crossovers,
      used: crossoversUsed,
      rmsBeforeMetres,
      rmsAfterMetres,
      unmodelledMetres,
      ...overviewCounts(overview),
    },
    groups: groups
      .filter((passes) => passes.length > 1)
      .map((passes) => ({ count: passes.length, passes: passes.length > MOST_NAMED_PASSES ? undefined : passes })),
    lonePasses: groups.filter((passes) => passes.length === 1).flat(),
    biasPriors: priors,
    covariance: covariance && { ...covariance.model, noise: covariance.noise },
    warnings: warningsOf(tallies),
  };
}
