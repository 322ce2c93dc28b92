import { expect, test } from "vitest";
import { latticeInterpolator } from "../../src/geodesy/reference-lattice.js";

const RADIANS = Math.PI / 180;
/** 10 z + 20 x + 30 y on the unit sphere. */
const plane = (latitude) => ({
  cosine: Float64Array.of(10 * Math.sin(latitude * RADIANS), 20 * Math.cos(latitude * RADIANS)),
  sine: Float64Array.of(0, 30 * Math.cos(latitude * RADIANS)),
});

test("a cache of a few rows drops old ones and gives the same values as a large one", () => {
  let synthesised = 0;
  const counted = (latitude) => {
    synthesised++;
    return plane(latitude);
  };
  const [small, large] = [latticeInterpolator(1, counted, 1), latticeInterpolator(1, plane)];
  for (const latitude of [10, -50, 10]) expect(small(33, latitude)).toBe(large(33, latitude));
  expect(synthesised).toBe(18);
  expect(small(90, 0)).toBeCloseTo(30, 5);
});

test("a position that is not on the Earth has no value", () => {
  const at = latticeInterpolator(1, plane);
  expect([at(0, 90.01), at(0, Number.NaN), at(Number.NaN, 0), at(1 / 0, 0)]).toEqual(Array(4).fill(Number.NaN));
});
