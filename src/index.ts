export { loadCovariance, loadSolution } from "./flow/files.js";
export {
  adjust,
  apply,
  average,
  caps,
  collocate,
  compare,
  convert,
  covarianceSpectrum,
  cross,
  edit,
  empiricalCovariance,
  encode,
  fit,
  fitCovariance,
  gravity,
  jordanCovariance,
  levels,
  list,
  merge,
  read,
  readFiles,
  readParts,
  reference,
  run,
  simulate,
  sort,
  writeGrids,
} from "./flow/library.js";
export {
  plotContour,
  plotCovariance,
  plotCrossovers,
  plotLevels,
  plotProfiles,
  plotTracks,
} from "./flow/plot-library.js";
export type { RunResult } from "./flow/run.js";
export type { Origin, Stage } from "./flow/stage-stream.js";

export type { IngestResult } from "./flow/store/ingest.js";
export { ingest, removeFromStore } from "./flow/store/library.js";
export { compactStore, type StoreSummary, showStore, verifyStore } from "./flow/store/maintain.js";
export type { Comparison } from "./model/comparison.js";
export type { Covariance, CovarianceSpectrum } from "./model/covariance.js";
export type { PassCrossings, Track } from "./model/crossover.js";
export { DataError, UsageError } from "./model/errors.js";
export type { FieldGrids, Grid, GridLayout } from "./model/grid.js";
export type { WaterLevel } from "./model/levels.js";
export type { PassSummary } from "./model/listing.js";
export { goodSamples, type Pass } from "./model/pass.js";
export type { GridPart } from "./model/shard.js";
export type { PassBias, Solution } from "./model/solution.js";
export type { Tally } from "./model/tally.js";
export type { Averages } from "./stages/average.js";
export type { GravityResult } from "./stages/gravity/gravity.js";
