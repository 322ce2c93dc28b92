import type { PassCrossings } from "../../model/crossover.js";
import { DataError } from "../../model/errors.js";
import { passLabel } from "../../model/pass.js";
import type { Reference } from "../../model/reference.js";
import type { PassBias, Solution } from "../../model/solution.js";
import type { Tally } from "../../model/tally.js";
import { invertSymmetric } from "../../numerics/kernel.js";
import type { Evidence } from "../../numerics/least-squares.js";
import { dot, mean, rootMeanSquare, sum } from "../../numerics/statistics.js";
import { tallyGroups } from "../cross/groups.js";
import { type CrossoverFit, fitCrossovers } from "./crossover-fit.js";
import { gatherNetwork, type Network } from "./network.js";
import type { AdjustOptions } from "./options.js";

/** Up to this many biases and tilts the solution has their full covariance: 18 MB. */
export const MOST_COVARIANCE_PARAMETERS = 1500;

/** A bias for each pass, such that passes agree where they cross and the surface has the reference's mean level. */
export async function adjust(
  crossings: AsyncIterable<PassCrossings>,
  options: AdjustOptions,
  reference: Reference,
  tally: Tally,
): Promise<Solution> {
  const network = await gatherNetwork(crossings, reference, tally);
  const fit = fitCrossovers(network, options.tilt);
  const { solution, priors } = fit;
  const passCount = network.tracks.length;

  const counts = Float64Array.from(network.tracks, (track) => track.sampleCount);
  const total = sum(counts);
  const shares = counts.map((count) => count / total);
  const level = dot(
    shares,
    network.profiles.map((profile, pass) => mean(profile.heightMetres) - solution[pass]),
  );
  for (let unknown = 0; unknown < solution.length; unknown++) {
    if (unknown < passCount || unknown >= priors.parameterCount) solution[unknown] += level;
  }
  const { covariance, variances } = biasErrors(fit.evidence, solution.length, priors.parameterCount, shares);

  const used = (_: number, row: number): boolean => fit.weights[row] > 0;
  const [before, after] = [network.differenceMetres.filter(used), fit.residualMetres.filter(used)];
  tally.count("passesIn", passCount);
  tally.count("crossoversIn", fit.weights.length);
  tally.count("crossoversUsed", before.length);
  tally.reject("outlying crossover", fit.weights.length - before.length);
  tallyGroups(
    fit.groups.map((passes) => passes.map((pass) => passLabel(network.tracks[pass]))),
    tally,
  );
  const statistics = {
    reference: reference.name,
    tilted: options.tilt,
    crossovers: fit.weights.length,
    crossoversUsed: before.length,
    rmsBeforeMetres: rootMeanSquare(before),
    rmsAfterMetres: rootMeanSquare(after),
    unmodelledMetres: fit.unmodelledMetres,
    priors: priors.describe(solution),
  };
  return { statistics, biases: passBiases(network, fit, variances, options.tilt), covariance };
}

/**
 * The inverse normal matrix, moved to the datum: the biases' weighted mean is fixed by definition, and so has no error.
 * Past the limit, each variance is taken as one over the diagonal, which leaves out what neighbours share.
 */
function biasErrors(
  evidence: Evidence[],
  unknownCount: number,
  size: number,
  shares: Float64Array,
): { covariance?: Float64Array; variances: Float64Array } {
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

function passBiases(
  { tracks, passA, passB }: Network,
  fit: CrossoverFit,
  variances: Float64Array,
  tilted: boolean,
): PassBias[] {
  const biases = tracks.map((track, pass) => ({
    track,
    biasMetres: fit.solution[pass],
    biasErrorMetres: Math.sqrt(variances[pass]),
    tiltMetresPerSecond: tilted ? fit.solution[tracks.length + pass] : 0,
    tiltErrorMetresPerSecond: tilted ? Math.sqrt(variances[tracks.length + pass]) : 0,
    crossovers: 0,
    group: 0,
  }));
  for (let row = 0; row < passA.length; row++) {
    if (fit.weights[row] === 0) continue;
    biases[passA[row]].crossovers++;
    biases[passB[row]].crossovers++;
  }
  for (const [place, passes] of fit.groups.entries()) for (const pass of passes) biases[pass].group = place + 1;
  return biases;
}
