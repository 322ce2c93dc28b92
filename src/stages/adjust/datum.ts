import { DataError } from "../../common/errors.js";
import { middleSeconds } from "../../model/crossover.js";
import { invertSymmetric } from "../../numerics/kernel.js";
import { dot, sum } from "../../numerics/statistics.js";
import type { BiasFit } from "./crossover-fit.js";
import type { Network } from "./network.js";

/** Up to this many biases and tilts, the solution holds their full covariance, which then takes 18 MB. */
export const MOST_COVARIANCE_PARAMETERS = 1500;

/**
 * Adds one constant to all biases, so that the adjusted samples, or those of the held pass, have the reference's mean
 * level. Returns each pass's share in that mean.
 */
export function moveToDatum(
  { tracks, profiles }: Network,
  { solution, tilted, heldPass, rejected }: BiasFit,
): Float64Array {
  const counts = new Float64Array(tracks.length);
  let offsets = 0;
  for (const [pass, { timeSeconds: times, heightMetres: heights }] of profiles.entries()) {
    if (pass !== (heldPass ?? pass)) continue;
    const [weight, middle] = [tracks[pass].sampleCount / times.length, middleSeconds(tracks[pass])];
    const tilt = tilted ? solution[tracks.length + pass] : 0;
    for (let row = 0; row < times.length; row++) {
      if (rejected?.[pass][row]) continue;
      counts[pass] += weight;
      offsets += weight * (heights[row] - solution[pass] - tilt * (times[row] - middle));
    }
  }
  const total = sum(counts);
  const [shares, level] = [counts.map((count) => count / total), offsets / total];
  for (let unknown = 0; unknown < solution.length; unknown++) {
    const isTilt = tilted && unknown >= tracks.length && unknown < 2 * tracks.length;
    if (!isTilt) solution[unknown] += level;
  }
  return shares;
}

/**
 * Gives the covariance of the biases and tilts: the inverse normal matrix, transformed to the datum. The datum fixes
 * the mean of the biases, weighted by `shares`, so that mean has no error. Past `MOST_COVARIANCE_PARAMETERS`, each
 * variance is taken as one over the diagonal, which leaves out the error that neighbouring passes share.
 */
export function biasErrors(
  { evidence, solution, tilted }: BiasFit,
  shares: Float64Array,
): { covariance?: Float64Array; variances: Float64Array } {
  const [unknownCount, size] = [solution.length, shares.length * (tilted ? 2 : 1)];
  if (size > MOST_COVARIANCE_PARAMETERS) {
    const diagonal = new Float64Array(unknownCount);
    for (const part of evidence) part.addDiagonal(diagonal);
    return { variances: diagonal.map((weight) => 1 / weight) };
  }
  const normal = new Float64Array(unknownCount ** 2);
  for (const part of evidence) part.addMatrix(normal, unknownCount);
  const inverse = invertSymmetric(normal, unknownCount);
  if (!inverse) throw new DataError("the adjustment is singular; check the samples' sigmas");
  const withMean = new Float64Array(size).map((_, row) => dot(shares, inverse.subarray(row * unknownCount)));
  const meanVariance = dot(shares, withMean);
  const covariance = new Float64Array(size * size);
  for (let row = 0; row < size; row++) {
    const rowIsBias = Number(row < shares.length);
    for (let column = 0; column <= row; column++) {
      const columnIsBias = Number(column < shares.length);
      const shift =
        rowIsBias * columnIsBias * meanVariance - rowIsBias * withMean[column] - columnIsBias * withMean[row];
      covariance[row * size + column] = covariance[column * size + row] = inverse[row * unknownCount + column] + shift;
    }
  }
  return { covariance, variances: withMean.map((_, row) => Math.max(0, covariance[row * (size + 1)])) };
}
