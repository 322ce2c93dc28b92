import { expect, test } from "vitest";
import { latticeInterpolator } from "../../src/geodesy/reference-lattice.js";
import { Random } from "../../src/numerics/random.js";

const RADIANS = Math.PI / 180;
/** 10 z + 20 x + 30 y on the unit sphere. */
const plane = (latitudes) =>
  latitudes.map((latitude) => ({
    cosine: Float64Array.of(10 * Math.sin(latitude * RADIANS), 20 * Math.cos(latitude * RADIANS)),
    sine: Float64Array.of(0, 30 * Math.cos(latitude * RADIANS)),
  }));

test("a cache of a few rows drops old ones and gives the same values as a large one", () => {
  let synthesised = 0;
  const counted = (latitudes) => {
    synthesised += latitudes.length;
    return plane(latitudes);
  };
  const [small, large] = [latticeInterpolator(1, counted, 1), latticeInterpolator(1, plane)];
  small(33, 10);
  const once = synthesised;
  small(34, 10);
  expect(synthesised).toBe(once);
  for (const latitude of [11, 12, 13]) small(33, latitude);
  const before = synthesised;
  small(33, 10);
  expect(synthesised - before).toBe(once);
  const random = new Random(5);
  for (let step = 0, latitude = 10; step < 100; step++, latitude += random.uniform(-0.4, 0.4))
    expect(small(33, latitude)).toBe(large(33, latitude));
  expect(small(90, 0)).toBeCloseTo(30, 5);
});

test("a position that is not on the Earth has no value", () => {
  const at = latticeInterpolator(1, plane);
  expect([at(0, 90.01), at(0, Number.NaN), at(Number.NaN, 0), at(1 / 0, 0)]).toEqual(Array(4).fill(Number.NaN));
});

test.each([1, undefined])("gives a plane's closed form at the poles and seams, with a cache of %s bytes", (bytes) => {
  const geoidAt = latticeInterpolator(1, plane, bytes);
  const random = new Random(3);
  const edges = [
    [0, 90],
    [-0.01, -90],
    [359.99, 0],
    [-720, 1],
    [1e4, 1],
  ];
  const track = Array.from({ length: 300 }, (_, step) => [random.uniform(-360, 360), 40 + 2 * Math.sin(step / 30)]);
  for (const [longitude, latitude] of [...edges, ...track, ...edges]) {
    const equatorial = 20 * Math.cos(longitude * RADIANS) + 30 * Math.sin(longitude * RADIANS);
    const expected = 10 * Math.sin(latitude * RADIANS) + equatorial * Math.cos(latitude * RADIANS);
    expect(geoidAt(longitude, latitude)).toBeCloseTo(expected, 5);
  }
});
