import { expect, test } from "vitest";
import { Random } from "../../src/numerics/random.js";
import { smoothingSpline } from "../../src/numerics/smoothing-spline.js";
import { rootMeanSquare } from "../../src/numerics/statistics.js";

test.each([8, 60, 5000])("through %i uneven noisy points the weighted squared misfit equals the count", (count) => {
  const random = new Random(count);
  const x = Float64Array.from({ length: count }, (_, row) => 1e9 + row + random.uniform(0, 0.8));
  const sigmas = x.map(() => random.uniform(0.05, 0.2));
  const truth = (at) => 3800 + 3 * Math.sin((8 * (at - 1e9)) / count);
  const y = x.map((at, row) => truth(at) + 1.02 * sigmas[row] * random.normal());
  const spline = smoothingSpline(x, y, sigmas);
  expect(rootMeanSquare(x.map((at, row) => (spline(at) - y[row]) / sigmas[row]))).toBeCloseTo(1, 4);
  // The noise is 0.13 m rms.
  if (count > 8) expect(rootMeanSquare(x.map((at) => spline(at) - truth(at)))).toBeLessThan(0.1);
});

test("three points on a tent give the closed form, between the knots too", () => {
  // The misses are in the ratio 1 : −2 : 1, so 6 m² / σ² = 3; a natural spline is 11/16 up the tent half way.
  const miss = 0.1 * Math.SQRT1_2;
  const spline = smoothingSpline(Float64Array.of(0, 1, 2), Float64Array.of(0, 1, 0), Float64Array.of(0.1, 0.1, 0.1));
  expect(spline(0)).toBeCloseTo(miss, 9);
  expect(spline(1)).toBeCloseTo(1 - 2 * miss, 9);
  expect(spline(0.5)).toBeCloseTo(miss + (11 / 16) * (1 - 3 * miss), 9);
});

test("points that a line fits within their errors give that line", () => {
  const spline = smoothingSpline(
    Float64Array.of(0, 1, 2, 3),
    Float64Array.of(0.1, 0.9, 1.9, 3.1),
    Float64Array.of(1, 1, 1, 1),
  );
  expect(spline(0.5)).toBeCloseTo(0.5, 12);
});
