import { CholeskyDecomposition, Matrix } from "ml-matrix";
import { dot } from "./statistics.js";

/**
 * A curve through noisy values. Its slope wanders as a random walk, which alone gives a cubic smoothing spline, and its
 * value may wander too. Known patterns, such as a season or an instrument's offset, are fitted with it. A Kalman filter
 * gives the likelihood and the errors; each pattern goes through the same filter as the values (de Jong, 1991).
 */
export interface TrendProblem {
  /** Must not fall. */
  x: Float64Array;
  y: Float64Array;
  /** Infinite where there is no value, and the curve is only wanted. */
  variances: Float64Array;
  /** The variance that the slope gains in a unit of x. */
  roughness: number;
  /** The variance that the value gains in the step to each x. */
  stepVariances: Float64Array;
  /** Of the first value and slope about 0. They should be wide enough to say nothing. */
  firstVariances: [number, number];
  patterns: Pattern[];
}

export interface Pattern {
  /** What a coefficient of 1 adds to each y. */
  values: Float64Array;
  /** Of the coefficient about 0. */
  priorVariance: number;
  /** What a coefficient of 1 adds to the curve that is reported, at each x. */
  shown(index: number): number;
}

export interface Trend {
  values: Float64Array;
  errors: Float64Array;
  coefficients: number[];
  coefficientCovariance: number[][];
  /** For each y, how far it is from what all the others predict, and that distance in standard deviations. */
  misses: Float64Array;
  missScores: Float64Array;
  /** For each step, the jump that the values to either side suggest, and its variance with the step's own included. */
  jumps: Float64Array;
  jumpVariances: Float64Array;
}

/** The filter's variances at each x, before the value there is used. They do not depend on the values. */
interface Gains {
  valueVariances: Float64Array;
  covariances: Float64Array;
  /** One over the variance of the prediction's miss. It is 0 where there is no value. */
  weights: Float64Array;
}

/** −2 log likelihood, less a constant. */
export function trendCost(problem: TrendProblem): number {
  return fitPatterns(problem, gainsOf(problem)).cost;
}

export function smoothTrend(problem: TrendProblem): Trend {
  const { x, y, variances, patterns } = problem;
  const gains = gainsOf(problem);
  const { coefficients, normal } = fitPatterns(problem, gains);
  const coefficientCovariance = normal?.solve(Matrix.eye(patterns.length)).to2DArray() ?? [];
  const rest = y.map((value, index) =>
    patterns.reduce((left, { values }, nth) => left - coefficients[nth] * values[index], value),
  );
  const { smoothed, valuePulls, stepPulls } = smoothSeries(x, rest, gains);
  const { curveVariances, valueWeights, stepWeights } = smoothVariances(x, gains);
  const absorbed = patterns.map(({ values }) => smoothSeries(x, values, gains).smoothed);

  const values = smoothed.map((value, index) =>
    patterns.reduce((total, { shown }, nth) => total + coefficients[nth] * shown(index), value),
  );
  const errors = curveVariances.map((variance, index) => {
    const sensitivity = patterns.map(({ shown }, nth) => shown(index) - absorbed[nth][index]);
    return Math.sqrt(
      Math.max(0, variance) +
        dot(
          sensitivity,
          coefficientCovariance.map((row) => dot(row, sensitivity)),
        ),
    );
  });
  const isGiven = (index: number): boolean => Number.isFinite(variances[index]);
  return {
    values,
    errors,
    coefficients,
    coefficientCovariance,
    misses: rest.map((value, index) =>
      isGiven(index) ? valuePulls[index] / valueWeights[index] : value - smoothed[index],
    ),
    missScores: valuePulls.map((pull, index) => (isGiven(index) ? pull / Math.sqrt(valueWeights[index]) : Number.NaN)),
    jumps: stepPulls.map((pull, index) => pull / stepWeights[index]),
    jumpVariances: stepWeights.map((weight) => 1 / weight),
  };
}

function gainsOf({ x, variances, roughness, stepVariances, firstVariances }: TrendProblem): Gains {
  const [valueVariances, covariances, weights] = [0, 1, 2].map(() => new Float64Array(x.length));
  let [value, slope] = firstVariances;
  let both = 0;
  for (let index = 0; index < x.length; index++) {
    const step = index > 0 ? x[index] - x[index - 1] : 0;
    value += step * (2 * both + step * (slope + (roughness * step) / 3)) + stepVariances[index];
    both += step * (slope + (roughness * step) / 2);
    slope += roughness * step;
    const weight = 1 / (value + variances[index]);
    valueVariances[index] = value;
    covariances[index] = both;
    weights[index] = weight;
    slope -= both * both * weight;
    both -= value * both * weight;
    value -= value * value * weight;
  }
  return { valueVariances, covariances, weights };
}

/** Each value less its prediction from those before it. */
function innovationsOf(
  x: Float64Array,
  series: Float64Array,
  { valueVariances, covariances, weights }: Gains,
): Float64Array {
  const innovations = new Float64Array(x.length);
  let [value, slope] = [0, 0];
  for (let index = 0; index < x.length; index++) {
    if (index > 0) value += (x[index] - x[index - 1]) * slope;
    const miss = series[index] - value;
    innovations[index] = miss;
    value += valueVariances[index] * weights[index] * miss;
    slope += covariances[index] * weights[index] * miss;
  }
  return innovations;
}

/** Generalised least squares for the patterns' coefficients, on the innovations. */
function fitPatterns(
  { x, y, patterns }: TrendProblem,
  gains: Gains,
): { coefficients: number[]; normal?: CholeskyDecomposition; cost: number } {
  const roots = gains.weights.map(Math.sqrt);
  const [own, ...columns] = [y, ...patterns.map(({ values }) => values)].map((series) => {
    const innovations = innovationsOf(x, series, gains);
    for (let index = 0; index < x.length; index++) innovations[index] *= roots[index];
    return innovations;
  });
  let cost = dot(own, own);
  for (const weight of gains.weights) if (weight > 0) cost -= Math.log(weight);
  if (patterns.length === 0) return { coefficients: [], cost };

  const matrix = Matrix.diag(patterns.map(({ priorVariance }) => 1 / priorVariance));
  for (const [row, one] of columns.entries()) {
    for (let column = 0; column <= row; column++) {
      const product = matrix.get(row, column) + dot(one, columns[column]);
      matrix.set(row, column, product).set(column, row, product);
    }
  }
  const normal = new CholeskyDecomposition(matrix);
  if (!normal.isPositiveDefinite()) return { coefficients: patterns.map(() => 0), cost: Number.POSITIVE_INFINITY };
  const right = columns.map((column) => dot(column, own));
  const coefficients = normal.solve(Matrix.columnVector(right)).to1DArray();
  for (const [nth, { priorVariance }] of patterns.entries())
    cost += Math.log(priorVariance * normal.lowerTriangularMatrix.get(nth, nth) ** 2);
  return { coefficients, normal, cost: cost - dot(right, coefficients) };
}

/**
 * The backward pass of Bryson and Frazier, which needs no inverse. A pull is how strongly the data ask for a change in
 * one value, or for a jump in one step.
 */
function smoothSeries(x: Float64Array, series: Float64Array, gains: Gains) {
  const { valueVariances, covariances, weights } = gains;
  const innovations = innovationsOf(x, series, gains);
  const [smoothed, valuePulls, stepPulls] = [0, 1, 2].map(() => new Float64Array(x.length));
  let [onValue, onSlope] = [0, 0];
  for (let index = x.length - 1; index >= 0; index--) {
    const pull = weights[index] * (innovations[index] - valueVariances[index] * onValue - covariances[index] * onSlope);
    onValue += pull;
    smoothed[index] =
      series[index] - innovations[index] + valueVariances[index] * onValue + covariances[index] * onSlope;
    valuePulls[index] = pull;
    stepPulls[index] = onValue;
    if (index > 0) onSlope += (x[index] - x[index - 1]) * onValue;
  }
  return { smoothed, valuePulls, stepPulls };
}

/** The same pass for the variances. A weight is the variance of the matching pull. */
function smoothVariances(x: Float64Array, { valueVariances, covariances, weights }: Gains) {
  const [curveVariances, valueWeights, stepWeights] = [0, 1, 2].map(() => new Float64Array(x.length));
  let [value, both, slope] = [0, 0, 0];
  for (let index = x.length - 1; index >= 0; index--) {
    const [variance, covariance, weight] = [valueVariances[index], covariances[index], weights[index]];
    const [gain, slopeGain, kept] = [variance * weight, covariance * weight, 1 - variance * weight];
    valueWeights[index] = weight + gain * gain * value + 2 * gain * slopeGain * both + slopeGain * slopeGain * slope;
    value = weight + kept * kept * value - 2 * kept * slopeGain * both + slopeGain * slopeGain * slope;
    both = kept * both - slopeGain * slope;
    stepWeights[index] = value;
    curveVariances[index] =
      variance - (variance * variance * value + 2 * variance * covariance * both + covariance * covariance * slope);
    const step = index > 0 ? x[index] - x[index - 1] : 0;
    slope += step * (2 * both + step * value);
    both += step * value;
  }
  return { curveVariances, valueWeights, stepWeights };
}
