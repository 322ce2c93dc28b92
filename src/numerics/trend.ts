/**
 * A smooth curve through noisy values, as an integrated random walk: the slope wanders by `roughness` (a variance per
 * unit of x). Its best estimate is a cubic smoothing spline, and the Kalman filter gives the likelihood and the errors too.
 */
export interface TrendProblem {
  /** Rising. */
  x: Float64Array;
  y: Float64Array;
  variances: Float64Array;
  roughness: number;
  /** Of the first value and slope, about `y[0]` and 0: wide enough to say nothing. */
  firstVariances: [number, number];
}

/** A value further than this from its prediction counts in proportion, not as the square. */
const OUTLIER_SIGMAS = 4;

/** What the smoother needs of each step: the prediction, its variance and covariance with the slope, the miss and its variance. */
const KEPT = 5;

/** −2 log likelihood. */
export function trendCost(problem: TrendProblem): number {
  return filter(problem);
}

/** The curve at each x, and its standard deviation. */
export function smoothTrend(problem: TrendProblem): { values: Float64Array; errors: Float64Array } {
  const { x } = problem;
  const steps = new Float64Array(KEPT * x.length);
  filter(problem, steps);
  const [values, errors] = [new Float64Array(x.length), new Float64Array(x.length)];
  // Bryson–Frazier: what later values say of the state (r), and its weight (n), carried backwards with no inverse.
  let [r0, r1, n00, n01, n11] = [0, 0, 0, 0, 0];
  for (let index = x.length - 1; index >= 0; index--) {
    const [predicted, p00, p01, miss, variance] = steps.subarray(KEPT * index, KEPT * (index + 1));
    const [kept, slopeGain] = [1 - p00 / variance, p01 / variance];
    r0 = miss / variance + kept * r0 - slopeGain * r1;
    n00 = 1 / variance + kept * kept * n00 - 2 * kept * slopeGain * n01 + slopeGain * slopeGain * n11;
    n01 = kept * n01 - slopeGain * n11;
    values[index] = predicted + p00 * r0 + p01 * r1;
    errors[index] = Math.sqrt(Math.max(0, p00 - (p00 * p00 * n00 + 2 * p00 * p01 * n01 + p01 * p01 * n11)));
    const step = index > 0 ? x[index] - x[index - 1] : 0;
    r1 += step * r0;
    n11 += step * (2 * n01 + step * n00);
    n01 += step * n00;
  }
  return { values, errors };
}

function filter({ x, y, variances, roughness, firstVariances }: TrendProblem, steps?: Float64Array): number {
  let [value, slope, p00, p01, p11, cost] = [y[0], 0, firstVariances[0], 0, firstVariances[1], 0];
  for (let index = 0; index < x.length; index++) {
    const step = index > 0 ? x[index] - x[index - 1] : 0;
    value += step * slope;
    p00 += step * (2 * p01 + step * (p11 + (roughness * step) / 3));
    p01 += step * (p11 + (roughness * step) / 2);
    p11 += roughness * step;
    const miss = y[index] - value;
    let variance = p00 + variances[index];
    if (miss * miss > OUTLIER_SIGMAS ** 2 * variance)
      variance = (Math.abs(miss) * Math.sqrt(variance)) / OUTLIER_SIGMAS;
    cost += Math.log(variance) + (miss * miss) / variance;
    steps?.set([value, p00, p01, miss, variance], KEPT * index);
    value += (p00 * miss) / variance;
    slope += (p01 * miss) / variance;
    p11 -= (p01 * p01) / variance;
    p01 -= (p00 * p01) / variance;
    p00 -= (p00 * p00) / variance;
  }
  return cost;
}
