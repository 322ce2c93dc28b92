import { DataError } from "../common/errors.js";
import { EARTH_RADIUS_METRES, positionAt } from "../geodesy/sphere.js";
import type { AlongTrackError } from "../model/along-track.js";
import type { Grid } from "../model/grid.js";
import { alongTrackErrorOf, parameterCount, type Solution } from "../model/solution.js";
import { KARIN, type StackError } from "../model/swath.js";
import type { CholeskySystem } from "../numerics/kernel.js";
import { jordanGeoid } from "./covariance-model/jordan.js";
import { factorAt } from "./covariance-model/local.js";
import { type DesignColumn, designColumns, type Observations, STACK_PARAMETER } from "./observations.js";

/** The errors that are common to the samples of a pass. The arrays are in shared memory, for the worker threads. */
export interface BiasErrors {
  passCount: number;
  tilted: boolean;
  /** The full covariance matrix of the biases and tilts, if the solution has it. */
  covariance?: Float64Array;
  /** The variance of each bias or tilt that is independent of the others, and is not in `covariance`. */
  variances: Float64Array;
  alongTrack: AlongTrackError;
  alongTrackFactors?: Grid;
  stackError?: StackError;
  /** This one is common to all the passes. */
  shoreErrorMetres?: number;
}

/** Beyond this many correlation times the along-track error's covariance is under 0.1% of its variance. */
const FARTHEST_CORRELATED = 11;
const TABLE_STEPS = 64;

/** Jordan's Cnn in steps of 1/64 of D. Looking it up is several times quicker than an exponential for each pair. */
const CORRELATIONS = Float64Array.from({ length: FARTHEST_CORRELATED * TABLE_STEPS + 2 }, (_, step) =>
  jordanGeoid(step / TABLE_STEPS),
);

export function biasErrorsOf(solution: Solution): BiasErrors {
  const { biases, statistics } = solution;
  const variances = sharedNumbers(parameterCount(solution));
  for (const [pass, bias] of biases.entries()) {
    if (!solution.covariance) variances[pass] = bias.biasErrorMetres ** 2;
    if (statistics.tilted && !solution.covariance) variances[biases.length + pass] = bias.tiltErrorMetresPerSecond ** 2;
  }
  const covariance = solution.covariance && sharedNumbers(solution.covariance.length);
  covariance?.set(solution.covariance ?? []);
  return {
    passCount: biases.length,
    tilted: statistics.tilted,
    covariance,
    variances,
    alongTrack: alongTrackErrorOf(statistics),
    alongTrackFactors: statistics.alongTrackFactors,
    stackError: statistics.stackError,
    shoreErrorMetres: statistics.shoreErrorMetres,
  };
}

/** The variance of the error that is common to the samples of one pass, at one of these unit vectors. */
export function passVariance(errors: BiasErrors, pass: number, vectors: Float64Array, point: number): number {
  const { variances, covariance } = errors;
  const biasVariance = variances[pass] + (covariance?.[pass * (variances.length + 1)] ?? 0);
  return biasVariance + alongTrackSigma(errors, vectors, point) ** 2;
}

function alongTrackSigma({ alongTrack, alongTrackFactors }: BiasErrors, vectors: Float64Array, point: number): number {
  return alongTrack.sigmaMetres * (alongTrackFactors ? factorAt(alongTrackFactors, ...positionAt(vectors, point)) : 1);
}

/** Adds A Q Aᵀ to the system's matrix, where A takes the biases and tilts to the observations and Q is their covariance. */
export function addBiasErrors(system: CholeskySystem, observations: Observations, errors: BiasErrors): void {
  const { values, stride } = system;
  const { count } = observations;
  const columns = designColumns(observations, errors);
  if (columns.at(-1)?.[0] === STACK_PARAMETER)
    addStackError(system, observations, columns.pop()?.[1] as DesignColumn, errors);
  const size = errors.variances.length;
  const shared = new Float64Array(count);
  const sigmas = shared.map((_, row) => alongTrackSigma(errors, observations.vectors, row));
  for (const [parameter, design] of columns) {
    const { rows, amounts } = design;
    const variance = errors.variances[parameter];
    for (let one = 0; variance > 0 && one < rows.length; one++) {
      const start = rows[one] * stride;
      const amount = variance * amounts[one];
      for (let other = 0; other <= one; other++) values[start + rows[other]] += amount * amounts[other];
    }
    if (parameter < errors.passCount) addAlongTrackError(system, design, errors.alongTrack, sigmas);
    if (!errors.covariance) continue;
    shared.fill(0);
    for (const [second, column] of columns) {
      const covariance = errors.covariance[parameter * size + second];
      for (let at = 0; at < column.rows.length; at++) shared[column.rows[at]] += covariance * column.amounts[at];
    }
    for (let one = 0; one < rows.length; one++) {
      const [row, amount] = [rows[one], amounts[one]];
      for (let column = 0, start = row * stride; column <= row; column++)
        values[start + column] += amount * shared[column];
    }
  }
}

/** If this were left out, the eddies would make false slopes between neighbouring passes, and so false gravity. */
function addAlongTrackError(
  { values, stride }: CholeskySystem,
  { rows, amounts, seconds }: DesignColumn,
  error: AlongTrackError,
  sigmasMetres: Float64Array,
): void {
  const metres = amounts.map((amount, at) => amount * sigmasMetres[rows[at]]);
  const stepsPerSecond = TABLE_STEPS / error.correlationSeconds;
  for (let one = 0; error.sigmaMetres > 0 && one < rows.length; one++) {
    const start = rows[one] * stride;
    for (let other = 0; other <= one; other++) {
      const steps = Math.abs(seconds[one] - seconds[other]) * stepsPerSecond;
      const step = steps | 0;
      if (steps > FARTHEST_CORRELATED * TABLE_STEPS) continue;
      const correlation = CORRELATIONS[step] + (steps - step) * (CORRELATIONS[step + 1] - CORRELATIONS[step]);
      values[start + rows[other]] += metres[one] * metres[other] * correlation;
    }
  }
}

/** What stays of the swaths' errors is smooth in both directions. */
function addStackError(
  { values, stride }: CholeskySystem,
  { vectors }: Observations,
  { rows, amounts }: DesignColumn,
  { stackError }: BiasErrors,
): void {
  if (!stackError)
    throw new DataError("the solution has no swaths; give the solution that was applied to these passes");
  const { sigmaMetres, distanceMetres, instrumentMetres } = stackError;
  for (let one = 0; one < rows.length; one++) {
    const [start, at] = [rows[one] * stride, 3 * rows[one]];
    for (let other = 0; other <= one; other++) {
      const x = vectors[at] - vectors[3 * rows[other]];
      const y = vectors[at + 1] - vectors[3 * rows[other] + 1];
      const z = vectors[at + 2] - vectors[3 * rows[other] + 2];
      const metres = EARTH_RADIUS_METRES * Math.sqrt(x * x + y * y + z * z);
      const covariance =
        sigmaMetres ** 2 * jordanGeoid(metres / distanceMetres) +
        instrumentMetres ** 2 * jordanGeoid(metres / KARIN.farMetres);
      values[start + rows[other]] += amounts[one] * amounts[other] * covariance;
    }
  }
}

function sharedNumbers(count: number): Float64Array {
  return new Float64Array(new SharedArrayBuffer(8 * count));
}
