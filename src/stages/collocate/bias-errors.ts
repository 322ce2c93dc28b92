import { parameterCount, type Solution } from "../../model/solution.js";
import type { CholeskySystem } from "../../numerics/kernel.js";
import type { Observations } from "./observations.js";

/** The errors that the samples of a pass share, in a form that threads can share. */
export interface BiasErrors {
  passCount: number;
  tilted: boolean;
  /** The full square, where the solution has it. */
  covariance?: Float64Array;
  /** What is independent from one bias or tilt to the next, and not in `covariance`. */
  variances: Float64Array;
}

export function biasErrorsOf(solution: Solution): BiasErrors {
  const { biases, statistics } = solution;
  const variances = sharedNumbers(parameterCount(solution));
  for (const [pass, bias] of biases.entries()) {
    variances[pass] = statistics.unmodelledMetres ** 2 + (solution.covariance ? 0 : bias.biasErrorMetres ** 2);
    if (statistics.tilted && !solution.covariance) variances[biases.length + pass] = bias.tiltErrorMetresPerSecond ** 2;
  }
  const covariance = solution.covariance && sharedNumbers(solution.covariance.length);
  covariance?.set(solution.covariance ?? []);
  return { passCount: biases.length, tilted: statistics.tilted, covariance, variances };
}

/** Adds A Q Aᵀ to the system's matrix, where A takes the biases and tilts to the observations and Q is their covariance. */
export function addBiasErrors(system: CholeskySystem, observations: Observations, errors: BiasErrors): void {
  const { values, stride } = system;
  // For each bias or tilt that enters: the observations that it enters, in rising order, and by how much.
  const columns = new Map<number, { rows: number[]; amounts: number[] }>();
  const enter = (parameter: number, row: number, amount: number): void => {
    const column = columns.get(parameter) ?? { rows: [], amounts: [] };
    if (column.rows.length === 0) columns.set(parameter, column);
    if (column.rows.at(-1) === row) column.amounts[column.rows.length - 1] += amount;
    else column.amounts[column.rows.push(row) - 1] = amount;
  };
  const { count, termStarts, termPasses, termShares, termSeconds } = observations;
  for (let row = 0; row < count; row++) {
    for (let term = termStarts[row]; term < termStarts[row + 1]; term++) {
      enter(termPasses[term], row, termShares[term]);
      if (errors.tilted) enter(errors.passCount + termPasses[term], row, termSeconds[term]);
    }
  }

  const entered = [...columns];
  const size = errors.variances.length;
  const shared = new Float64Array(count);
  for (const [parameter, { rows, amounts }] of entered) {
    const variance = errors.variances[parameter];
    for (let one = 0; one < rows.length; one++) {
      const [start, amount] = [rows[one] * stride, variance * amounts[one]];
      for (let other = 0; other <= one; other++) values[start + rows[other]] += amount * amounts[other];
    }
    if (!errors.covariance) continue;
    shared.fill(0);
    for (const [second, column] of entered) {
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
