import { expect, test } from "vitest";
import { coefficientIndex, HIGHEST_DEGREE, zeroCoefficients } from "../../src/geodesy/harmonics.js";
import { synthesiseOne, synthesisOf } from "../../src/geodesy/synthesis.js";
import { Random } from "../../src/numerics/random.js";

const parallelAt = (degrees, degreeWeights) => ({
  sine: Math.sin((degrees * Math.PI) / 180),
  cosine: Math.cos((degrees * Math.PI) / 180),
  degreeWeights,
});

test("degree 2 has its closed forms on each parallel, times that parallel's weight", () => {
  const coefficients = zeroCoefficients(2);
  coefficients.cosine[coefficientIndex(2, 2, 0)] = 3;
  coefficients.sine[coefficientIndex(2, 2, 2)] = 5;
  const parallels = [30, -70, 0, 91].map((degrees, lane) => parallelAt(degrees, Float64Array.of(9, 9, lane + 1)));
  for (const [lane, series] of synthesisOf(coefficients)(parallels).entries()) {
    const { sine, cosine } = parallels[lane];
    expect(series.cosine[0]).toBeCloseTo((3 * (lane + 1) * Math.sqrt(5) * (3 * sine ** 2 - 1)) / 2, 12);
    expect(series.sine[2]).toBeCloseTo((5 * (lane + 1) * Math.sqrt(15) * cosine ** 2) / 2, 12);
  }
});

test.each([0, 1, 37, HIGHEST_DEGREE])("the kernel gives the plain recursion's bits at degree %i", (degree) => {
  const random = new Random(degree + 1);
  const { cosine, sine } = zeroCoefficients(degree);
  const draw = () => random.uniform(-1, 1);
  const coefficients = { maxDegree: degree, cosine: cosine.map(draw), sine: sine.map(draw) };
  const synthesis = synthesisOf(coefficients);
  for (const latitudes of [[-90.1, 12, 68.4, 89.9], [45]]) {
    const parallels = latitudes.map((degrees) => parallelAt(degrees, new Float64Array(degree + 1).map(draw)));
    const found = synthesis(parallels);
    expect(found).toEqual(parallels.map((parallel) => synthesiseOne(coefficients, parallel)));
    expect(found.every((series) => series.cosine.every(Number.isFinite))).toBe(true);
  }
});
