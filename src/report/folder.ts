import { encodeCovarianceCsv } from "../formats/covariance/csv.js";
import { listBiases, listLevels } from "../formats/listings/results.js";
import { encodeSolution } from "../formats/protobuf/solution.js";
import type { Polygon } from "../geodesy/polygons.js";
import type { Folder } from "../io/files/outputs.js";
import { gridFiles } from "../io/loaders/results.js";
import { formatRegion } from "../model/region.js";
import type { RunResult } from "../model/run-result.js";
import { levelDatum, passGroups } from "../model/solution.js";
import { flagCounts, warningsOf } from "./numbers.js";
import { reportHtml } from "./report.js";
import type { ReportSketch } from "./sketch.js";

const SUMMARY_VERSION = 1;

/** Groups with more passes than this are only counted. */
const MOST_NAMED_PASSES = 100;

/** What `run` writes. The maps draw `outline` as the shore. */
export function runFolder(result: RunResult, pipelineText: string, sketch: ReportSketch, outline?: Polygon[]): Folder {
  return {
    ...gridFiles(result.grids),
    "levels.csv": listLevels(result.series.levels, "csv"),
    "biases.csv": listBiases(result.solution, "csv"),
    "covariance.csv": result.covariance && [encodeCovarianceCsv(result.covariance)],
    "solution.pb": encodeSolution(result.solution),
    "summary.json": [`${JSON.stringify(summarize(result), undefined, 2)}\n`],
    "report.html": [reportHtml({ result, pipelineText, sketch, outline })],
    "pipeline.yaml": [pipelineText],
  };
}

function summarize({ region, overview, solution, series, covariance, grids, noGrid, gauge, tallies }: RunResult) {
  const { joined, lone } = passGroups(solution);
  const { crossovers, crossoversUsed, rmsBeforeMetres, rmsAfterMetres, unmodelledMetres, priors } = solution.statistics;
  return {
    version: SUMMARY_VERSION,
    region: formatRegion(region),
    grid: grids?.settings,
    noGrid,
    crossValidation: grids?.validation,
    checks: grids?.checks,
    stages: Object.fromEntries(
      Object.entries(tallies).map(([stage, { counts, rejected }]) => [stage, { ...counts, rejected }]),
    ),
    crossovers: {
      count: crossovers,
      used: crossoversUsed,
      rmsBeforeMetres,
      rmsAfterMetres,
      unmodelledMetres,
      alongTrackError: solution.statistics.alongTrack,
      stackError: solution.statistics.stackError,
      shoreErrorMetres: solution.statistics.shoreErrorMetres,
      ...Object.fromEntries(
        Object.entries(overview).map(([key, value]) => [key, Array.isArray(value) ? value.length : value]),
      ),
    },
    groups: joined.map((passes) => ({
      count: passes.length,
      passes: passes.length > MOST_NAMED_PASSES ? undefined : passes,
    })),
    lonePasses: lone,
    biasPriors: priors,
    covariance: covariance && { ...covariance.model, noise: covariance.noise },
    levels: {
      above: levelDatum(solution.statistics),
      tideSystem: solution.statistics.tideSystem ?? "not stated",
      passes: series.levels.length,
      flags: flagCounts(series),
      datumMission: series.datumMission,
      offsets: series.offsets,
      trend: series.trend,
      yearlyAmplitude: series.yearlyAmplitude,
    },
    gauge: gauge?.comparison,
    warnings: warningsOf(tallies),
  };
}
