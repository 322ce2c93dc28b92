import { expect, test } from "vitest";
import { consistentJordan, jordanTable } from "../../src/collocation/covariance-model/jordan.js";
import { covarianceSpectrum, jordanCovariance } from "../../src/index.js";
import { mirroredAmplitudes } from "../../src/numerics/spectrum.js";
import { empiricalTable } from "../../src/stages/covariance/empirical.js";
import { nearestJordan } from "../../src/stages/covariance/jordan.js";
import { jordanShape, worstDifference } from "../support/answers.js";
import { fieldOn, jordanField, layoutOf } from "../support/fields.js";

test("the gravity sigma is derived, and a given one that disagrees is kept with a warning", () => {
  const given = { geoidSigma: 1.27, distance: 0.38 };
  expect(Math.sqrt(jordanCovariance(given).table.gravity[0])).toBeCloseTo(24.05, 1);
  expect(jordanCovariance({ ...given, gravitySigma: 24.1 }).tally.warnings).toEqual([]);
  const { table, tally } = jordanCovariance({ ...given, gravitySigma: 11.2 });
  expect(table.gravity[0]).toBeCloseTo(125.44, 10);
  expect(tally.warnings).toEqual([expect.stringContaining("0.47 times")]);
});

test("a table ends on --max when the step divides it", () => {
  const { table } = jordanCovariance({ geoidSigma: 1, distance: 0.2, step: 0.1, max: 0.7 });
  expect([...table.distanceDegrees]).toEqual([0, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7]);
  expect(() => jordanCovariance({ geoidSigma: 1, distance: 0.2, step: 1, max: 1 })).toThrow(/gives 2 rows/);
});

test.each([
  ["the equator", layoutOf(0, -12, 121, 121, 0.2), 12, 0],
  ["65° N across 180°", layoutOf(155, 55, 126, 101, 0.2, 0.4), 180, 65],
])("a half-masked grid at %s gives back the model of its field", (_, layout, longitude, latitude) => {
  const field = jordanField(longitude, latitude, 0.5, 0.25, 3);
  const onLand = (east, north) => Math.sin(east / 1.3) * Math.cos(north / 0.9) > 0;
  const { geoid, gravity } = fieldOn(layout, (east, north) =>
    onLand(east, north) ? [Number.NaN, 1e6] : field(east, north),
  );
  expect(geoid.values.filter(Number.isNaN).length / geoid.values.length).toBeCloseTo(0.5, 1);
  const table = empiricalTable(geoid, gravity, { max: 2 });
  const model = jordanTable(consistentJordan(0.5, 0.25), table.distanceDegrees);
  // The water holds some 300 independent patches, which leaves about 7% of chance in each estimate.
  for (const column of ["geoid", "cross", "gravity"])
    expect(worstDifference(table[column], model[column]) / model[column][0]).toBeLessThan(0.12);
  expect(Math.abs(nearestJordan(table).distanceDegrees / 0.25 - 1)).toBeLessThan(0.15);
});

test("masked nodes do not shrink the covariance of a level grid, also where only a draw of the nodes is used", () => {
  const layout = layoutOf(0, 0, 700, 700, 0.01);
  const values = new Float64Array(700 ** 2).map((_, node) => (node % 3 === 0 ? Number.NaN : 2));
  const table = empiricalTable({ layout, values }, { layout, values: values.map(() => -3) });
  expect(table.geoid.length).toBeLessThanOrEqual(201);
  expect([table.geoid, table.cross, table.gravity].map((column) => [...new Set(column)])).toEqual([[4], [-6], [9]]);
});

test("the nearest model to a model is itself", () => {
  const model = nearestJordan(jordanCovariance({ geoidSigma: 0.7, distance: 0.31, step: 0.25 }).table);
  expect(model.geoidSigmaMetres).toBeCloseTo(0.7, 10);
  expect(model.distanceDegrees).toBeCloseTo(0.31, 4);
});

test.each([3, 4, 33, 41, 64, 257])("the amplitudes of %i mirrored values are their cosine sums", (count) => {
  const values = Float64Array.from({ length: count }, (_, row) => jordanShape(row / 3) - 0.1 * Math.sin(row));
  const sums = values.map((_, wave) =>
    Math.abs(
      values.reduce((sum, value, row) => sum + 2 * value * Math.cos((2 * Math.PI * wave * row) / (2 * count - 1)), 0) -
        values[0],
    ),
  );
  expect(worstDifference(mirroredAmplitudes(values), sums)).toBeLessThan(1e-11);
});

test.each([
  ["an even", { step: 0.05, max: 10 }],
  ["an uneven", {}],
])("the spectrum of %s table of Jordan's Cnn is (1 + k²D²)⁻³", (_, rows) => {
  const spectrum = covarianceSpectrum(jordanCovariance({ geoidSigma: 2, distance: 0.38, ...rows }));
  const expected = spectrum.cyclesPerDegree.map((frequency) => (1 + (2 * Math.PI * frequency * 0.38) ** 2) ** -3);
  expect(worstDifference(spectrum.geoid, expected)).toBeLessThan(1e-5);
  expect([Math.max(...spectrum.cross), Math.max(...spectrum.gravity)]).toEqual([1, 1]);
});
