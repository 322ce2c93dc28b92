/**
 * The cubic spline through (x, y), with x rising. Its ends are natural, unless `startSlope` fixes the first.
 * Outside x it keeps the end values.
 */
export function cubicSpline(x: ArrayLike<number>, y: ArrayLike<number>, startSlope?: number): (at: number) => number {
  const count = x.length;
  const curvatures = new Float64Array(count);
  const right = new Float64Array(count);
  const slope = (index: number): number => (y[index + 1] - y[index]) / (x[index + 1] - x[index]);
  if (startSlope !== undefined && count > 1) {
    curvatures[0] = -0.5;
    right[0] = (3 * (slope(0) - startSlope)) / (x[1] - x[0]);
  }
  for (let index = 1; index < count - 1; index++) {
    const width = x[index + 1] - x[index - 1];
    const share = (x[index] - x[index - 1]) / width;
    const pivot = share * curvatures[index - 1] + 2;
    curvatures[index] = (share - 1) / pivot;
    right[index] = ((6 * (slope(index) - slope(index - 1))) / width - share * right[index - 1]) / pivot;
  }
  for (let index = count - 2; index >= 0; index--) {
    curvatures[index] = curvatures[index] * curvatures[index + 1] + right[index];
  }
  return splineOfCurvatures(x, y, curvatures);
}

/** The spline with these values and second derivatives at its knots. */
export function splineOfCurvatures(
  x: ArrayLike<number>,
  y: ArrayLike<number>,
  curvatures: ArrayLike<number>,
): (at: number) => number {
  return (at) => {
    if (at <= x[0]) return y[0];
    if (at >= x[x.length - 1]) return y[x.length - 1];
    const low = intervalOf(x, at);
    const width = x[low + 1] - x[low];
    const after = (at - x[low]) / width;
    const before = 1 - after;
    const bend = (before * before - 1) * before * curvatures[low] + (after * after - 1) * after * curvatures[low + 1];
    return before * y[low] + after * y[low + 1] + (bend * width * width) / 6;
  };
}

/** Finds the i for which x[i] ≤ `at` < x[i + 1] in rising `x`. A value outside gets the first or last interval. */
export function intervalOf(x: ArrayLike<number>, at: number): number {
  let [low, high] = [0, x.length - 1];
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    if (x[middle] > at) high = middle;
    else low = middle;
  }
  return low;
}
