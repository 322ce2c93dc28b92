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
} from "./api/library.js";
export {
  plotContour,
  plotCovariance,
  plotCrossovers,
  plotLevels,
  plotProfiles,
  plotTracks,
} from "./api/plots.js";
export type { Origin, Stage } from "./api/stage-stream.js";
export { ingest, removeFromStore } from "./api/store.js";
export type { RunResult } from "./chain/run.js";
export { DataError, UsageError } from "./common/errors.js";
export type { Tally } from "./common/tally.js";
export { loadCovariance, loadSolution } from "./io/files.js";
export type { Comparison } from "./model/comparison.js";
export type { Covariance, CovarianceSpectrum } from "./model/covariance.js";
export type { PassCrossings, Track } from "./model/crossover.js";
export type { FieldGrids, Grid, GridLayout } from "./model/grid.js";
export type { WaterLevel } from "./model/levels.js";
export type { PassSummary } from "./model/listing.js";
export { goodSamples, type Pass } from "./model/pass.js";
export type { GridPart } from "./model/shard.js";
export type { PassBias, Solution } from "./model/solution.js";
export type { Averages } from "./stages/average.js";
export type { GravityResult } from "./stages/gravity/gravity.js";
export type { IngestResult } from "./store/ingest.js";
export { compactStore, type StoreSummary, showStore, verifyStore } from "./store/maintain.js";
