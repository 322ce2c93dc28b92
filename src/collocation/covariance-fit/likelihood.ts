import type { CholeskySystem } from "../../numerics/kernel.js";

/** An arc of one pass. Its residuals have their median taken out. */
export interface Arc {
  /** The distance of each sample from the one before it. */
  stepMetres: Float64Array;
  residualMetres: Float64Array;
  /** Each sample's noise is this times the factor of its kind. */
  noiseBase: Float64Array;
}

/**
 * A sample further than this from its prediction adds to the cost in proportion, not as the square, so that a blunder
 * cannot steer the fit. Normal noise goes so far once in 16,000 samples. The limit is a judgement.
 */
export const OUTLIER_SIGMAS = 4;

/**
 * −2 log likelihood of an arc under Jordan's model plus white noise, with an unknown constant (restricted likelihood),
 * so that biases do not matter.
 *
 * Along a line the model is a Markov process in the value, slope and curvature, so a Kalman filter gives the exact
 * likelihood in linear time. Distances are in units of D and heights of σn. The filter keeps the state's covariance
 * less its stationary value [[1, 0, −1/3], [0, 1/3, 0], [−1/3, 0, 1]], and runs on a column of ones too, for the constant.
 */
export function arcCost(arc: Arc, sigmaMetres: number, distanceMetres: number, noiseFactor: number): number {
  const { stepMetres, residualMetres, noiseBase } = arc;
  let p00 = 0;
  let p01 = 0;
  let p02 = 0;
  let p11 = 0;
  let p12 = 0;
  let p22 = 0;
  let value = 0;
  let slope = 0;
  let curvature = 0;
  let oneValue = 0;
  let oneSlope = 0;
  let oneCurvature = 0;
  let cost = 0;
  let mixed = 0;
  let ones = 0;
  let step = Number.NaN;
  let decay = 0;
  let varianceProduct = 1;
  for (let row = 0; row < stepMetres.length; row++) {
    // Along a track the step hardly changes, and the exponential is most of the work.
    if (stepMetres[row] !== step) {
      step = stepMetres[row];
      decay = Math.exp(-step / distanceMetres);
    }
    const x = step / distanceMetres;
    const line = decay * x;
    const half = (line * x) / 2;
    // A, with elements aij, carries the state over the step. The covariance P becomes A P Aᵀ, by way of B = A P.
    const a00 = decay + line + half;
    const a01 = line + 2 * half;
    const a11 = decay + line - 2 * half;
    const a12 = line - half;
    const a20 = half - line;
    const a21 = 2 * half - 3 * line;
    const a22 = decay - 2 * line + half;

    const b00 = a00 * p00 + a01 * p01 + half * p02;
    const b01 = a00 * p01 + a01 * p11 + half * p12;
    const b02 = a00 * p02 + a01 * p12 + half * p22;
    const b10 = -half * p00 + a11 * p01 + a12 * p02;
    const b11 = -half * p01 + a11 * p11 + a12 * p12;
    const b12 = -half * p02 + a11 * p12 + a12 * p22;
    const b20 = a20 * p00 + a21 * p01 + a22 * p02;
    const b21 = a20 * p01 + a21 * p11 + a22 * p12;
    const b22 = a20 * p02 + a21 * p12 + a22 * p22;
    p00 = b00 * a00 + b01 * a01 + b02 * half;
    p01 = -b00 * half + b01 * a11 + b02 * a12;
    p02 = b00 * a20 + b01 * a21 + b02 * a22;
    p11 = -b10 * half + b11 * a11 + b12 * a12;
    p12 = b10 * a20 + b11 * a21 + b12 * a22;
    p22 = b20 * a20 + b21 * a21 + b22 * a22;

    const predicted = a00 * value + a01 * slope + half * curvature;
    const onePredicted = a00 * oneValue + a01 * oneSlope + half * oneCurvature;
    const innovation = residualMetres[row] / sigmaMetres - predicted;
    const oneInnovation = 1 - onePredicted;
    const gain0 = p00 + 1;
    const gain1 = p01;
    const gain2 = p02 - 1 / 3;
    let variance = gain0 + ((noiseFactor * noiseBase[row]) / sigmaMetres) ** 2;
    if (innovation * innovation > OUTLIER_SIGMAS ** 2 * variance)
      variance = (Math.abs(innovation) * Math.sqrt(variance)) / OUTLIER_SIGMAS;
    const weight = 1 / variance;
    cost += innovation * innovation * weight;
    // A logarithm is slow, so it is taken of many variances at once, before their product overflows.
    varianceProduct *= variance;
    if (varianceProduct < 1e-200 || varianceProduct > 1e200) {
      cost += Math.log(varianceProduct);
      varianceProduct = 1;
    }
    mixed += innovation * oneInnovation * weight;
    ones += oneInnovation * oneInnovation * weight;

    const nextSlope = -half * value + a11 * slope + a12 * curvature + gain1 * innovation * weight;
    curvature = a20 * value + a21 * slope + a22 * curvature + gain2 * innovation * weight;
    slope = nextSlope;
    value = predicted + gain0 * innovation * weight;
    const nextOneSlope = -half * oneValue + a11 * oneSlope + a12 * oneCurvature + gain1 * oneInnovation * weight;
    oneCurvature = a20 * oneValue + a21 * oneSlope + a22 * oneCurvature + gain2 * oneInnovation * weight;
    oneSlope = nextOneSlope;
    oneValue = onePredicted + gain0 * oneInnovation * weight;
    p00 -= gain0 * gain0 * weight;
    p01 -= gain0 * gain1 * weight;
    p02 -= gain0 * gain2 * weight;
    p11 -= gain1 * gain1 * weight;
    p12 -= gain1 * gain2 * weight;
    p22 -= gain2 * gain2 * weight;
  }
  return (
    cost +
    Math.log(varianceProduct) -
    (mixed * mixed) / ones +
    Math.log(ones) +
    2 * (stepMetres.length - 1) * Math.log(sigmaMetres)
  );
}

/** −2 log restricted likelihood for any covariance, from a system whose two rows below are the residuals and ones. */
export function restrictedCost(system: CholeskySystem): number {
  if (!system.factor()) return Number.NaN;
  const { values, stride, size } = system;
  const [residuals, ones] = [system.below(0), system.below(1)];
  const weight = system.dot(1, 1);
  const constant = system.dot(0, 1) / weight;
  let cost = Math.log(weight);
  for (let row = 0; row < size; row++) {
    const innovation = Math.abs(values[residuals + row] - constant * values[ones + row]);
    cost += 2 * Math.log(values[row * (stride + 1)]) + innovation * Math.min(innovation, OUTLIER_SIGMAS);
  }
  return cost;
}
