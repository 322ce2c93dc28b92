import { splineOfCurvatures } from "./spline.js";
import { dot, mean, sum } from "./statistics.js";

/**
 * The multiplier is sought within this many powers of e either side of the value at which one interval just bends.
 * e³⁶ is about the precision of a double, so a wider search would find nothing new.
 */
const SEARCH_WIDTH = 36;
/** This many bisections fix the multiplier to a few parts in 10¹². */
const SEARCH_STEPS = 44;

/**
 * Reinsch's (1967) smoothing spline: the curve of least ∫g″² with Σ((g − y)/σ)² equal to the number of points.
 * If a straight line fits better than that, it is the line. `x` rises, and has three values or more.
 */
export function smoothingSpline(x: Float64Array, y: Float64Array, sigmas: Float64Array): (at: number) => number {
  const count = x.length;
  const variances = sigmas.map((sigma) => sigma * sigma);
  const misfit = (values: Float64Array): number =>
    sum(values.map((value, row) => (value - y[row]) ** 2 / variances[row]));
  const line = straightLine(x, y, variances);
  if (misfit(line) <= count) return splineOfCurvatures(x, line, new Float64Array(count));

  const solve = splineSolver(x, y, variances);
  const usual = Math.log(mean(variances) / ((x[count - 1] - x[0]) / count) ** 3);
  let [stiff, supple] = [usual - SEARCH_WIDTH, usual + SEARCH_WIDTH];
  for (let step = 0; step < SEARCH_STEPS; step++) {
    const middle = (stiff + supple) / 2;
    if (misfit(solve(Math.exp(middle)).values) <= count) supple = middle;
    else stiff = middle;
  }
  const { values, curvatures } = solve(Math.exp(supple));
  return splineOfCurvatures(x, values, curvatures);
}

function straightLine(x: Float64Array, y: Float64Array, variances: Float64Array): Float64Array {
  const weights = variances.map((variance) => 1 / variance);
  const middle = dot(weights, x) / sum(weights);
  const offsets = x.map((at) => at - middle);
  const weighted = offsets.map((offset, row) => offset * weights[row]);
  const [level, slope] = [dot(weights, y) / sum(weights), dot(weighted, y) / dot(weighted, offsets)];
  return offsets.map((offset) => level + slope * offset);
}

/**
 * Solves Reinsch's equations (QᵀVQ + pT)u = Qᵀy for a Lagrange multiplier p. Q takes second differences and V holds
 * the variances. The spline's values are then y − VQu, and its curvatures are pu. The matrix has five bands, and is
 * factorised as L D Lᵀ: `pivots` is D, and `first` and `second` are the two bands of L below its diagonal.
 */
function splineSolver(x: Float64Array, y: Float64Array, variances: Float64Array) {
  const count = x.length;
  const widths = x.subarray(1).map((at, row) => at - x[row]);
  const inverse = (row: number): number => (row >= 0 && row < count - 1 ? 1 / widths[row] : 0);
  const centre = (row: number): number => -inverse(row - 1) - inverse(row);
  const [pivots, first, second] = [0, 1, 2].map(() => new Float64Array(count));
  return (multiplier: number): { values: Float64Array; curvatures: Float64Array } => {
    const u = new Float64Array(count + 1);
    for (let row = 1; row < count - 1; row++) {
      const [before, here, after, twoBack] = [inverse(row - 1), centre(row), inverse(row), Math.max(0, row - 2)];
      const diagonal = variances[row - 1] * before ** 2 + variances[row] * here ** 2 + variances[row + 1] * after ** 2;
      const beside = after * (variances[row] * here + variances[row + 1] * centre(row + 1));
      pivots[row] =
        diagonal +
        (multiplier * (widths[row - 1] + widths[row])) / 3 -
        first[row - 1] ** 2 * pivots[row - 1] -
        second[twoBack] ** 2 * pivots[twoBack];
      first[row] =
        (beside + (multiplier * widths[row]) / 6 - first[row - 1] * second[row - 1] * pivots[row - 1]) / pivots[row];
      second[row] = (variances[row + 1] * after * inverse(row + 1)) / pivots[row];
      const bend = (y[row + 1] - y[row]) * after - (y[row] - y[row - 1]) * before;
      u[row] = bend - first[row - 1] * u[row - 1] - second[twoBack] * u[twoBack];
    }
    for (let row = count - 2; row >= 1; row--) {
      u[row] = u[row] / pivots[row] - first[row] * u[row + 1] - second[row] * u[row + 2];
    }
    const bendOf = (row: number): number =>
      inverse(row - 1) * (u[row - 1] ?? 0) + centre(row) * u[row] + inverse(row) * u[row + 1];
    return {
      values: y.map((value, row) => value - variances[row] * bendOf(row)),
      curvatures: u.map((value) => multiplier * value),
    };
  };
}
