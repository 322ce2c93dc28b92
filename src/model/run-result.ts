import type { Tally } from "../common/tally.js";
import type { Covariance } from "./covariance.js";
import type { Overview } from "./crossover.js";
import type { ComparedGauge } from "./gauge.js";
import type { FieldGrids } from "./grid.js";
import type { LevelSeries, WaterLevel } from "./levels.js";
import type { Region } from "./region.js";
import type { Solution } from "./solution.js";

export const STAGE_NAMES = [
  "read",
  "edit",
  "water",
  "fit",
  "cross",
  "adjust",
  "apply",
  "covariance",
  "caps",
  "collocate",
  "gravity",
  "levels",
  "gauge",
] as const;
export type StageName = (typeof STAGE_NAMES)[number];
export type Tallies = Record<StageName, Tally>;

export interface RunResult {
  /** The option `region`, or else the bounds of the good samples rounded outwards. It may be given back as that option. */
  region: Region;
  /** How the crossovers connect the passes. */
  overview: Overview;
  /** Each pass's bias, and how well the biases fit the crossovers. */
  solution: Solution;
  /** The passes that measured a level. `series` has the others too. */
  levels: WaterLevel[];
  /** The level at every pass, with the offsets, the trend and the yearly amplitude. */
  series: LevelSeries;
  /** Present if a gauge was given, and covers some of the passes. */
  gauge?: ComparedGauge;
  /** The covariance that the grids were made with. It is absent when they are. */
  covariance?: Covariance;
  /** The geoid and the gravity, unless `noGrid` says why there are none. */
  grids?: FieldGrids;
  /** Why there are no grids, if there are none. */
  noGrid?: string;
  /** Each stage's counts and warnings. */
  tallies: Tallies;
}
