import { expect, test } from "vitest";
import { latticeInterpolator } from "../../src/geodesy/reference-lattice.js";
import { Random } from "../../src/numerics/random.js";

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
  const [small, large] = [latticeInterpolator(1, counted, 1).geoidAt, latticeInterpolator(1, plane).geoidAt];
  for (const latitude of [10, -50, 10]) expect(small(33, latitude)).toBe(large(33, latitude));
  expect(synthesised).toBe(18);
  expect(small(90, 0)).toBeCloseTo(30, 5);
});

test("a position that is not on the Earth has no value", () => {
  const at = latticeInterpolator(1, plane).geoidAt;
  expect([at(0, 90.01), at(0, Number.NaN), at(Number.NaN, 0), at(1 / 0, 0)]).toEqual(Array(4).fill(Number.NaN));
});

test.each([1, undefined])(
  "a column of heights loses to the bit what each place gives, with a cache of %s bytes",
  (bytes) => {
    const random = new Random(3);
    const edges = [
      [0, 90],
      [-0.01, -90],
      [359.99, 0],
      [-720, 1],
      [1e4, 1],
      [Number.NaN, 1],
      [1, 90.5],
    ];
    const track = Array.from({ length: 2100 }, (_, step) => [random.uniform(-360, 360), 40 + Math.sin(step / 300)]);
    const places = [...edges, ...track, ...edges];
    const [longitudes, latitudes] = [0, 1].map((axis) => Float64Array.from(places, (place) => place[axis]));
    const heights = longitudes.map((_, row) => row);
    latticeInterpolator(1, plane, bytes).removeGeoid(longitudes, latitudes, heights);
    const { geoidAt } = latticeInterpolator(1, plane);
    expect([...heights]).toEqual(places.map((place, row) => row - geoidAt(...place)));
  },
);
