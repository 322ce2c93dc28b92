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
  const [small, large] = [latticeInterpolator(1, counted, 1).geoidAt, latticeInterpolator(1, plane).geoidAt];
  small(33, 10);
  const once = synthesised;
  small(34, 10);
  expect(synthesised).toBe(once);
  small(33, -50);
  const before = synthesised;
  small(33, 10);
  expect(synthesised - before).toBe(once);
  const random = new Random(5);
  for (let step = 0, latitude = 10; step < 100; step++, latitude += random.uniform(-0.4, 0.4))
    expect(small(33, latitude)).toBe(large(33, latitude));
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

test("rows that a keeper has are not made again, and give the same values", () => {
  const kept = new Map();
  const keeper = { get: (row) => kept.get(row), put: (row, bytes) => kept.set(row, bytes.slice()) };
  const refuse = () => expect.unreachable();
  const [maker, taker] = [latticeInterpolator(1, plane), latticeInterpolator(1, refuse, 1)];
  for (const lattice of [maker, taker]) lattice.keepRowsIn(keeper);
  const valuesOf = ({ geoidAt }) => [10, -50, 90, -90, 10.2].map((latitude) => geoidAt(359.99, latitude));
  const made = valuesOf(maker);
  expect(made[2]).toBeCloseTo(10, 5);
  expect(valuesOf(taker)).toEqual(made);
});
