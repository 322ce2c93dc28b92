import { expect, test } from "vitest";
import { Tally } from "../../src/common/tally.js";
import { NO_REFERENCE } from "../../src/geodesy/reference.js";
import { jordanCovariance } from "../../src/index.js";
import { Random } from "../../src/numerics/random.js";
import { transformGrid } from "../../src/stages/gravity/gravity.js";
import { gravityOptions } from "../../src/stages/gravity/options.js";
import { rms, worstDifference } from "../support/answers.js";
import { fieldOn, jordanField, layoutOf, pointMass } from "../support/fields.js";

const MODEL = jordanCovariance({ geoidSigma: 0.5, distance: 0.3 });
const truth = fieldOn(layoutOf(30, 40, 49, 37, 0.2), jordanField(35, 43.6, 0.5, 0.3, 1));
const random = new Random(2);
const noisy = {
  ...truth.geoid,
  values: truth.geoid.values.map((height) => height + 0.03 * random.normal()),
  errors: truth.geoid.values.map(() => 0.03),
};

function transformed(grid, options = {}, covariance = MODEL) {
  const tally = new Tally();
  const inputs = { covariance, reference: NO_REFERENCE };
  return { ...transformGrid(grid, inputs, gravityOptions.parse(options), tally), tally };
}

const misses = (found, known) => found.values.map((value, node) => value - known.values[node]);
const inSigmas = (found, known) => rms(misses(found, known).map((miss, node) => miss / found.errors[node]));

test.each([
  ["at 43° N", layoutOf(31, 40, 41, 31, 0.2), 35, 43],
  ["across 180°", layoutOf(177, -23, 31, 31, 0.2), -180, -20],
  ["at 80° S", layoutOf(-16, -83, 81, 31, 0.2, 0.4), 0, -80],
  ["on the seam of a grid round the Earth", layoutOf(0, 82, 181, 31, 0.2, 2), 0, 85],
  ["at the pole", layoutOf(0, 87, 36, 16, 0.2, 10), 0, 90],
  ["on a grid so fine that it is thinned", layoutOf(-2, -2, 81, 81, 0.05), 0, 0],
])("a buried mass %s gives its gravity, with the right sign", (_, layout, longitude, latitude) => {
  const mass = fieldOn(layout, pointMass(longitude, latitude, 1, 0.4));
  const { gravity, geoid } = transformed(mass.geoid, { direction: "to-gravity", noise: 0.001 });
  const peak = Math.max(...mass.gravity.values);
  // The geoid falls off as 1/r, so the cap and the grid's edge cut off a part that counts.
  const near = misses(gravity, mass.gravity).filter((_, node) => mass.gravity.values[node] > 0.05 * peak);
  expect(Math.max(...near.map(Math.abs))).toBeLessThan(0.06 * peak);
  expect(geoid).toBeUndefined();
});

test("a geoid goes to gravity and back within the stated errors", () => {
  const { gravity, geoid, rounds, tally } = transformed(noisy);
  expect(rms(misses(gravity, truth.gravity))).toBeLessThan(0.35 * rms(truth.gravity.values));
  expect(inSigmas(gravity, truth.gravity)).toBeGreaterThan(0.7);
  expect(inSigmas(gravity, truth.gravity)).toBeLessThan(1.15);
  expect(inSigmas(geoid, noisy)).toBeLessThan(1);
  expect(rounds.map((round) => round.closureMetres)).toEqual([expect.closeTo(rms(misses(geoid, noisy)), 9)]);
  expect(rounds[0].closureMetres).toBeLessThan(0.15);
  expect(tally.warnings).toEqual([]);
});

test("gravity alone gives the geoid within the stated errors", () => {
  // The misses are long waves, of which one field holds few, so several fields are pooled.
  const ratios = [1, 2, 3, 4, 5, 6].map((seed) => {
    const known = fieldOn(layoutOf(30, 40, 33, 25, 0.3), jordanField(35, 43.6, 0.5, 0.3, seed));
    const { geoid, gravity } = transformed(known.gravity, { direction: "to-geoid", noise: 0.5 });
    expect(rms(geoid.errors)).toBeLessThan(0.15);
    expect(gravity).toBeUndefined();
    return inSigmas(geoid, known.geoid);
  });
  expect(rms(ratios)).toBeGreaterThan(0.75);
  expect(rms(ratios)).toBeLessThan(1.25);
});

test("the geoid's level changes no gravity, and comes back", () => {
  const [plain, raised] = [0, 30].map((level) =>
    transformed({ ...noisy, values: noisy.values.map((height) => height + level) }, { cap: 0.8 }),
  );
  expect(worstDifference(raised.gravity.values, plain.gravity.values)).toBeLessThan(1e-8);
  expect(rms(misses(raised.geoid, plain.geoid))).toBeCloseTo(30, 8);
});

test("the noise is added to the grid's errors", () => {
  const options = { direction: "to-gravity", cap: 0.5 };
  const added = transformed(noisy, { ...options, noise: 0.1 }).gravity;
  const stated = transformed({ ...noisy, errors: undefined }, { ...options, noise: 0.13 }).gravity;
  expect(worstDifference(added.values, stated.values)).toBeLessThan(1e-9);
});

test("stretching the distances gives the model with the longer distance", () => {
  const options = { direction: "to-gravity", cap: 0.5 };
  const stretched = transformed(noisy, { ...options, distanceScale: 1.5 }).gravity;
  const longer = transformed(noisy, options, jordanCovariance({ geoidSigma: 0.5, distance: 0.45 })).gravity;
  expect(worstDifference(stretched.values, longer.values)).toBeLessThan(0.01);
});

test("iteration recovers detail that too smooth a model missed, and stops at the tolerance", () => {
  const smooth = jordanCovariance({ geoidSigma: 0.1, distance: 0.8 });
  const once = transformed(noisy, { cap: 0.8 }, smooth);
  const { gravity, rounds, tally } = transformed(noisy, { cap: 0.8, iterations: 20, tolerance: 0.3 }, smooth);
  const updates = rounds.map((round) => round.gravityUpdateMilligals);
  expect(updates.findIndex((update) => update < 0.3)).toBe(updates.length - 1);
  expect(rms(misses(gravity, truth.gravity))).toBeLessThan(0.8 * rms(misses(once.gravity, truth.gravity)));
  expect(inSigmas(gravity, truth.gravity)).toBeLessThan(1.5);
  expect(tally.warnings).toEqual([]);
});

test("iteration that runs out of rounds says so", () => {
  const { rounds, tally } = transformed(noisy, { cap: 0.5, iterations: 1, tolerance: 1e-9 });
  expect(rounds).toHaveLength(2);
  expect(tally.warnings).toEqual([expect.stringContaining("still over --tolerance")]);
});

test("a table that is not positive definite gives way to the nearest model, with a warning", () => {
  const { table } = jordanCovariance({ geoidSigma: 0.5, distance: 0.3, step: 0.2 });
  const rough = { ...table, geoid: table.geoid.map((value, row) => value + (row % 2) * 0.01) };
  const { gravity, tally } = transformed(noisy, { direction: "to-gravity", cap: 1 }, { table: rough, noise: [] });
  expect(tally.warnings).toEqual([expect.stringContaining("not positive definite")]);
  expect(inSigmas(gravity, truth.gravity)).toBeLessThan(1.3);
});

test("the listing's gravity sigma is warned of", () => {
  const listed = jordanCovariance({ geoidSigma: 1.27, distance: 0.38, gravitySigma: 11.2 });
  expect(transformed(noisy, { cap: 0.5 }, listed).tally.warnings).toEqual([expect.stringContaining("wrong size")]);
});

test("a node with too few others near it, or with no error, is masked and counted", () => {
  const values = noisy.values.map((height, node) => (node === 0 || node > 49 * 10 ? height : Number.NaN));
  const errors = noisy.errors.with(1000, Number.NaN);
  const { gravity, tally } = transformed({ ...noisy, values, errors }, { cap: 0.5 });
  expect(tally.rejected).toEqual({ "too few nodes in the cap": 1, "without a valid error": 1 });
  expect([gravity.values[0], gravity.values[1], gravity.values[1000]]).toEqual([Number.NaN, Number.NaN, Number.NaN]);
});
