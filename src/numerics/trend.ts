/**
 * A smooth curve through noisy values, as an integrated random walk: the slope wanders by `roughness` (a variance per
 * unit of x). Its best estimate is a cubic smoothing spline, and the Kalman filter gives the likelihood and the errors too.
 */
export interface TrendProblem {
  /** The values must rise. */
  x: Float64Array;
  y: Float64Array;
  variances: Float64Array;
  roughness: number;
  /** The prior variances of the first value and slope, about `y[0]` and 0. Make them too wide to affect the result. */
  firstVariances: [number, number];
}

/**
 * A value more than this many standard deviations from its prediction costs in proportion to its distance, and not to
 * the square, as in Huber's loss. Normal noise goes so far once in 16,000 values, so only outliers lose weight.
 */
const OUTLIER_SIGMAS = 4;

/**
 * The filter keeps five numbers of each step for the smoother: the predicted value, its variance, its covariance with
 * the slope, the innovation (observed less predicted) and the innovation's variance.
 */
const NUMBERS_PER_STEP = 5;

/** Returns −2 times the log likelihood, which is least for the best `roughness`. */
export function trendCost(problem: TrendProblem): number {
  return filter(problem);
}

/** The curve at each x, and its standard deviation. */
export function smoothTrend(problem: TrendProblem): { values: Float64Array; errors: Float64Array } {
  const { x } = problem;
  const steps = new Float64Array(NUMBERS_PER_STEP * x.length);
  filter(problem, steps);
  const [values, errors] = [new Float64Array(x.length), new Float64Array(x.length)];
  // This is the Bryson–Frazier smoother, which needs no inverse. It carries backwards the vector r, which is what
  // later values say of the state, and its weight matrix n. Index 0 is the value, and index 1 the slope.
  let [r0, r1, n00, n01, n11] = [0, 0, 0, 0, 0];
  for (let index = x.length - 1; index >= 0; index--) {
    const [predicted, p00, p01, innovation, variance] = steps.subarray(
      NUMBERS_PER_STEP * index,
      NUMBERS_PER_STEP * (index + 1),
    );
    const [priorShare, slopeGain] = [1 - p00 / variance, p01 / variance];
    r0 = innovation / variance + priorShare * r0 - slopeGain * r1;
    n00 = 1 / variance + priorShare * priorShare * n00 - 2 * priorShare * slopeGain * n01 + slopeGain * slopeGain * n11;
    n01 = priorShare * n01 - slopeGain * n11;
    values[index] = predicted + p00 * r0 + p01 * r1;
    errors[index] = Math.sqrt(Math.max(0, p00 - (p00 * p00 * n00 + 2 * p00 * p01 * n01 + p01 * p01 * n11)));
    const step = index > 0 ? x[index] - x[index - 1] : 0;
    r1 += step * r0;
    n11 += step * (2 * n01 + step * n00);
    n01 += step * n00;
  }
  return { values, errors };
}

/** Runs the Kalman filter forwards and returns the cost. p00, p01 and p11 are the covariances of value and slope. */
function filter({ x, y, variances, roughness, firstVariances }: TrendProblem, steps?: Float64Array): number {
  let [value, slope, p00, p01, p11, cost] = [y[0], 0, firstVariances[0], 0, firstVariances[1], 0];
  for (let index = 0; index < x.length; index++) {
    const step = index > 0 ? x[index] - x[index - 1] : 0;
    value += step * slope;
    p00 += step * (2 * p01 + step * (p11 + (roughness * step) / 3));
    p01 += step * (p11 + (roughness * step) / 2);
    p11 += roughness * step;
    const innovation = y[index] - value;
    let variance = p00 + variances[index];
    if (innovation * innovation > OUTLIER_SIGMAS ** 2 * variance)
      variance = (Math.abs(innovation) * Math.sqrt(variance)) / OUTLIER_SIGMAS;
    cost += Math.log(variance) + (innovation * innovation) / variance;
    steps?.set([value, p00, p01, innovation, variance], NUMBERS_PER_STEP * index);
    value += (p00 * innovation) / variance;
    slope += (p01 * innovation) / variance;
    p11 -= (p01 * p01) / variance;
    p01 -= (p00 * p01) / variance;
    p00 -= (p00 * p00) / variance;
  }
  return cost;
}
