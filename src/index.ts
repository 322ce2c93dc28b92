export { adjust } from "./api/adjust.js";
export { apply } from "./api/apply.js";
export type { Input } from "./api/arguments.js";
export { average } from "./api/average.js";
export { caps } from "./api/caps.js";
export { collocate } from "./api/collocate.js";
export { compare } from "./api/compare.js";
export { convert } from "./api/convert.js";
export { covarianceSpectrum, empiricalCovariance, fitCovariance, jordanCovariance } from "./api/covariance.js";
export { cross } from "./api/cross.js";
export { edit } from "./api/edit.js";
export { fit } from "./api/fit.js";
export { gravity } from "./api/gravity.js";
export { levelSeries, levels } from "./api/levels.js";
export { list } from "./api/list.js";
export { merge, readParts, writeGrids } from "./api/merge.js";
export type {
  OptionsForIngest,
  OptionsForRemoveFromStore,
  OptionsForRun,
  OptionsForRunWaters,
} from "./api/options/chain.js";
export type { OptionsForCompare, OptionsForConvert } from "./api/options/files.js";
export type {
  OptionsForAverage,
  OptionsForCaps,
  OptionsForCollocate,
  OptionsForEmpiricalCovariance,
  OptionsForFitCovariance,
  OptionsForGravity,
  OptionsForJordanCovariance,
  OptionsForReference,
  OptionsForSort,
} from "./api/options/grids.js";
export type { OptionsForEncode, OptionsForRead, OptionsForReadFiles } from "./api/options/input.js";
export type {
  OptionsForAdjust,
  OptionsForApply,
  OptionsForCross,
  OptionsForEdit,
  OptionsForWater,
} from "./api/options/passes.js";
export type {
  OptionsForPlotContour,
  OptionsForPlotCovariance,
  OptionsForPlotCrossovers,
  OptionsForPlotLevels,
  OptionsForPlotProfiles,
  OptionsForPlotTracks,
} from "./api/options/plots.js";
export type { OptionsForSimulate } from "./api/options/simulate.js";
export {
  plotContour,
  plotCovariance,
  plotCrossovers,
  plotLevels,
  plotProfiles,
  plotTracks,
} from "./api/plots.js";
export { encode, read, readFiles } from "./api/read.js";
export { reference } from "./api/reference.js";
export { run } from "./api/run.js";
export { type Simulated, simulate } from "./api/simulate.js";
export { sort } from "./api/sort.js";
export type { Origin, Stage } from "./api/stage-stream.js";
export { ingest, removeFromStore } from "./api/store.js";
export { water } from "./api/water.js";
export { runWaters } from "./api/waters.js";
export { DataError, UsageError } from "./common/errors.js";
export type { Tally } from "./common/tally.js";
export { loadCovariance, loadSolution } from "./io/loaders/results.js";
export type { Comparison } from "./model/comparison.js";
export type { Covariance, CovarianceSpectrum, CovarianceTable } from "./model/covariance.js";
export type { Overview, PassCrossings, Track } from "./model/crossover.js";
export type { LevelFlag } from "./model/flags.js";
export type { ComparedGauge } from "./model/gauge.js";
export type { GeoJson } from "./model/geojson.js";
export type { FieldGrids, Grid, GridLayout, Validation } from "./model/grid.js";
export type { LevelOffset, LevelSeries, WaterLevel } from "./model/levels.js";
export type { PassSummary } from "./model/listing.js";
export { goodSamples, type Pass } from "./model/pass.js";
export type { Region } from "./model/region.js";
export type { RunResult } from "./model/run-result.js";
export type { GridPart } from "./model/shard.js";
export type { PassBias, Solution, SolutionStatistics } from "./model/solution.js";
export type { WaterFigures, WaterRow, WatersResult } from "./report/waters.js";
export type { Averages } from "./stages/average.js";
export type { GravityResult, GravityRound } from "./stages/gravity/gravity.js";
export type { Outlines, TrueLevel } from "./stages/simulate/waters.js";
export type { IngestResult } from "./store/ingest.js";
export { compactStore, type StoreSummary, showStore, verifyStore } from "./store/maintain.js";
