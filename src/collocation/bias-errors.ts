import { parameterCount, type Solution } from "../model/solution.js";
import type { CholeskySystem } from "../numerics/kernel.js";
import { designColumns, type Observations } from "./observations.js";

/** The errors that are common to the samples of a pass. The arrays are in shared memory, for the worker threads. */
export interface BiasErrors {
  passCount: number;
  tilted: boolean;
  /** The full covariance matrix of the biases and tilts, if the solution has it. */
  covariance?: Float64Array;
  /** The variance of each bias or tilt that is independent of the others, and is not in `covariance`. */
  variances: Float64Array;
  /** The variance of the unmodelled error, which changes along a pass. */
  alongTrackVariance: number;
}

/**
 * The model of the error that crossovers leave unexplained: eddies, wind set-up and wet air. It is correlated along a
 * pass over about 50 km. If it were left out, it would make false slopes between neighbouring passes, and so false
 * gravity. Crossovers give its size but not its shape, so as much variance again is allowed for, half as white noise
 * and half as a constant for the pass. The three numbers are judgements, and are not fitted to the data.
 */
export const UNMODELLED = { correlationSeconds: 8, whiteShare: 0.5, constantShare: 0.5 };

export function biasErrorsOf(solution: Solution): BiasErrors {
  const { biases, statistics } = solution;
  const variances = sharedNumbers(parameterCount(solution));
  for (const [pass, bias] of biases.entries()) {
    variances[pass] =
      UNMODELLED.constantShare * statistics.unmodelledMetres ** 2 +
      (solution.covariance ? 0 : bias.biasErrorMetres ** 2);
    if (statistics.tilted && !solution.covariance) variances[biases.length + pass] = bias.tiltErrorMetresPerSecond ** 2;
  }
  const covariance = solution.covariance && sharedNumbers(solution.covariance.length);
  covariance?.set(solution.covariance ?? []);
  return {
    passCount: biases.length,
    tilted: statistics.tilted,
    covariance,
    variances,
    alongTrackVariance: statistics.unmodelledMetres ** 2,
  };
}

/** The variance of the error that is common to the samples of one pass. */
export function passVariance({ variances, covariance, alongTrackVariance }: BiasErrors, pass: number): number {
  return variances[pass] + alongTrackVariance + (covariance?.[pass * (variances.length + 1)] ?? 0);
}

/** Adds A Q Aᵀ to the system's matrix, where A takes the biases and tilts to the observations and Q is their covariance. */
export function addBiasErrors(system: CholeskySystem, observations: Observations, errors: BiasErrors): void {
  const { values, stride } = system;
  const { count } = observations;
  const columns = designColumns(observations, errors);
  const size = errors.variances.length;
  const shared = new Float64Array(count);
  for (const [parameter, { rows, amounts, seconds }] of columns) {
    const variance = errors.variances[parameter];
    for (let one = 0; one < rows.length; one++) {
      const [start, amount] = [rows[one] * stride, variance * amounts[one]];
      for (let other = 0; other <= one; other++) values[start + rows[other]] += amount * amounts[other];
    }
    for (let one = 0; errors.alongTrackVariance > 0 && parameter < errors.passCount && one < rows.length; one++) {
      const [start, amount] = [rows[one] * stride, errors.alongTrackVariance * amounts[one]];
      for (let other = 0; other <= one; other++) {
        const apart = Math.abs(seconds[one] - seconds[other]) / UNMODELLED.correlationSeconds;
        values[start + rows[other]] += amount * amounts[other] * Math.exp(-apart);
      }
    }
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

function sharedNumbers(count: number): Float64Array {
  return new Float64Array(new SharedArrayBuffer(8 * count));
}
