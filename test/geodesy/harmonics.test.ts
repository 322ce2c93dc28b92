import { expect, test } from "vitest";
import { forEachOrder, HIGHEST_DEGREE, seriesAlong } from "../../src/geodesy/harmonics.js";

function functionsOfDegree(degree, latitudeDegrees) {
  const latitude = (latitudeDegrees * Math.PI) / 180;
  const values = [];
  forEachOrder(degree, { sine: Math.sin(latitude), cosine: Math.cos(latitude) }, (_, scaled, factor) => {
    values.push(scaled[degree] * factor);
  });
  return values;
}

/** Legendre's polynomial by Bonnet's recursion, which needs no scaling. */
function polynomial(degree, x) {
  let [before, last] = [1, x];
  for (let n = 2; n <= degree; n++) [before, last] = [last, ((2 * n - 1) * x * last - (n - 1) * before) / n];
  return last;
}

test("degree 2 has its closed forms, without the Condon–Shortley sign", () => {
  const expected = [-Math.sqrt(5) / 8, Math.sqrt(45) / 4, (3 * Math.sqrt(15)) / 8];
  expect(functionsOfDegree(2, 30)).toEqual(expected.map((value) => expect.closeTo(value, 14)));
});

test.each([2190, HIGHEST_DEGREE])("the squares of degree %i add up to 2n + 1 from pole to pole", (degree) => {
  for (const latitude of [-90, -89.99, -68.4, -45, 0, 20, 56, 60, 75, 85, 89.5, 90]) {
    const sum = functionsOfDegree(degree, latitude).reduce((total, value) => total + value * value, 0);
    expect(sum / (2 * degree + 1)).toBeCloseTo(1, 8);
  }
});

test("degree 2190 obeys the addition theorem where an unscaled recursion underflows", () => {
  const [a, b] = [functionsOfDegree(2190, 68), functionsOfDegree(2190, 68.3)];
  const [latitudeA, latitudeB, apart] = [68, 68.3, 0.7].map((degrees) => (degrees * Math.PI) / 180);
  const cosine =
    Math.sin(latitudeA) * Math.sin(latitudeB) + Math.cos(latitudeA) * Math.cos(latitudeB) * Math.cos(apart);
  const products = { cosine: Float64Array.from(a, (value, order) => value * b[order]), sine: new Float64Array(2191) };
  expect(seriesAlong(products, Float64Array.of(apart))[0] / 4381).toBeCloseTo(polynomial(2190, cosine), 9);
});
