import { METRES_PER_DEGREE } from "../../geodesy/sphere.js";
import type { JordanModel } from "../../model/covariance.js";
import { CholeskySystem, type CubicTable, cubicTable } from "../../numerics/kernel.js";
import { clamp, dot, sum } from "../../numerics/statistics.js";
import { deepened, modelTable } from "../covariance-model/deep-jordan.js";
import { covarianceFunction } from "../covariance-model/functions.js";
import { type Arc, restrictedCost } from "./likelihood.js";

/**
 * These ratios of depth to D are tried. Deeper still, the likelihood hardly changes, but the errors go on shrinking.
 */
const DEPTH_RATIOS = [0, 0.15, 0.3, 0.5, 0.8];

/** Depth shows at short distances, so a limited number of short pieces of track is enough to fit it. */
const PIECE_SAMPLES = 64;
const MOST_PIECES = 160;

/** The likelihood's derivatives are taken over this step in the logarithm of the noise. */
const NOISE_STEP = 0.15;

/**
 * Fits the depth of the field's sources. The geoid and gravity sigmas are held, because the likelihood has a ridge
 * along which they stay the same. The noise of each kind of sample is fitted again at each depth, since what a smoother
 * field cannot explain is noise. The result is the mean over the depths tried, weighted by likelihood, so it does not
 * jump when the data change a little.
 */
export function fitDepth(
  plain: JordanModel,
  kinds: Arc[][],
  noiseFactors: number[],
): { model: JordanModel; noiseFactors: number[] } {
  const pieces = kinds.map((arcs) => arcs.flatMap(piecesOf).slice(0, MOST_PIECES));
  let factors = noiseFactors;
  const trials = DEPTH_RATIOS.map((ratio) => {
    const covariance = covarianceFunction(modelTable(deepened(plain, ratio)), "geoid");
    const table = cubicTable(
      (metres) => covariance(metres / METRES_PER_DEGREE),
      32 * plain.distanceDegrees * METRES_PER_DEGREE,
      512,
    );
    let cost = 0;
    factors = factors.map((factor, kind) => {
      const costAt = (steps: number): number =>
        sum(pieces[kind].map((piece) => pieceCost(piece, table, factor * Math.exp(steps * NOISE_STEP))));
      const [below, here, above] = [-1, 0, 1].map(costAt);
      // The noise takes one Newton step. The added 1 is a weak prior that damps it.
      const [slope, curvature] = [(above - below) / 2, Math.max(0, above - 2 * here + below) + 1];
      const steps = clamp(-slope / curvature, -2, 2);
      cost += here + slope * steps + (curvature * steps * steps) / 2;
      return factor * Math.exp(steps * NOISE_STEP);
    });
    return { cost, factors };
  });
  const least = Math.min(...trials.map(({ cost }) => cost).filter(Number.isFinite));
  const weights = trials.map(({ cost }) => Math.exp((least - cost) / 2) || 0);
  if (!(sum(weights) > 0)) return { model: plain, noiseFactors };
  const meanOf = (values: number[]): number =>
    dot(
      weights,
      values.map((value) => value || 0),
    ) / sum(weights);
  return {
    model: deepened(plain, meanOf(DEPTH_RATIOS)),
    noiseFactors: noiseFactors.map((_, kind) => meanOf(trials.map((trial) => trial.factors[kind]))),
  };
}

interface Piece extends Omit<Arc, "stepMetres"> {
  /** Each sample as a point (x, 0, 0), where x is its distance along the track in metres. */
  points: Float64Array;
}

function piecesOf({ stepMetres, residualMetres, noiseBase }: Arc): Piece[] {
  const count = Math.ceil(stepMetres.length / PIECE_SAMPLES);
  return Array.from({ length: count }, (_, piece) => {
    const [start, end] = [piece, piece + 1].map((edge) => Math.round((edge * stepMetres.length) / count));
    const points = new Float64Array(3 * (end - start));
    for (let row = 1; row < end - start; row++) points[3 * row] = points[3 * row - 3] + stepMetres[start + row];
    return { points, residualMetres: residualMetres.subarray(start, end), noiseBase: noiseBase.subarray(start, end) };
  });
}

/**
 * Gives −2 log restricted likelihood as `arcCost` does, but for any covariance. It is NaN if the matrix will not
 * factor.
 */
function pieceCost({ points, residualMetres, noiseBase }: Piece, table: CubicTable, noiseFactor: number): number {
  const count = residualMetres.length;
  const system = new CholeskySystem(count, 2, table.coefficients.length);
  const { values, stride } = system;
  const [residuals, ones] = [system.below(0), system.below(1)];
  system.fillMatrix(points, table);
  for (let row = 0; row < count; row++) values[row * (stride + 1)] += (noiseFactor * noiseBase[row]) ** 2;
  values.set(residualMetres, residuals);
  values.fill(1, ones, ones + count);
  return restrictedCost(system);
}
