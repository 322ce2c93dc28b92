import type { GridLayout } from "./grid.js";
import { KARIN_MISSION } from "./swath.js";

/** Covariances of the residual field against distance, which starts at 0 and rises. Read through a cubic spline. */
export interface CovarianceTable {
  distanceDegrees: Float64Array;
  /** Cnn, in m². */
  geoid: Float64Array;
  /** Cng, in m·mGal. */
  cross: Float64Array;
  /** Cgg, in mGal². */
  gravity: Float64Array;
}

/** Jordan's third-order Markov model. */
export interface JordanModel {
  geoidSigmaMetres: number;
  gravitySigmaMilligals: number;
  distanceDegrees: number;
  /** How far below the surface the field has this model. Absent for 0. */
  depthDegrees?: number;
}

/** One mission's noise, as fitted. With neither field, its samples' own sigmas stand. */
export interface MissionNoise {
  mission: string;
  /** For samples whose source stated no sigma. */
  sigmaMetres?: number;
  /** Multiplies the sigmas that the source stated. */
  scale?: number;
}

/** How the covariance varies over the region, as two factors on the table at each node of a coarse grid. */
export interface LocalCovariance {
  layout: GridLayout;
  /** Multiplies the geoid's sigma. */
  scales: Float64Array;
  /** Multiplies the distances. Gravity's sigma is then the table's times scale / stretch. */
  stretches: Float64Array;
}

export interface Covariance {
  table: CovarianceTable;
  /** Each mission's noise. It is empty if the covariance was not fitted to passes. */
  noise: MissionNoise[];
  /** What the table was made from, where that is known. The table is what counts. */
  model?: JordanModel;
  /** The reference that the residuals were taken from, where that is known. */
  reference?: string;
  /** Absent where one table serves the whole region. */
  local?: LocalCovariance;
  /** The finest grid spacing that the tracks support, where that is known. */
  spacingDegrees?: number;
}

/** The amplitude spectrum of each column of a table, with a peak of 1. */
export interface CovarianceSpectrum {
  cyclesPerDegree: Float64Array;
  geoid: Float64Array;
  cross: Float64Array;
  gravity: Float64Array;
}

/**
 * How many times finer than usual the grid and its blocks are. Swaths leave no gaps and have little noise, so they
 * resolve waves half as long as tracks do.
 */
export function detailOf({ noise }: Covariance): number {
  return noise.some(({ mission }) => mission === KARIN_MISSION) ? 2 : 1;
}

/** Gives the noise of a sample of this pass from its own sigma. */
export function noiseOf(
  noise: MissionNoise[],
  pass: { mission: string; sigmaEstimated: boolean },
): (sigmaMetres: number) => number {
  const { sigmaMetres: fitted, scale = 1 } = noise.find(({ mission }) => mission === pass.mission) ?? {};
  if (!pass.sigmaEstimated) return (sigma) => scale * sigma;
  // One pass's own estimate is rough, and counts only when it is far above its mission's.
  return (sigma) => (fitted === undefined ? sigma : Math.max(fitted, sigma / 2));
}
