import { describe, expect, it } from "vitest";
import {
  chordTable,
  correlationDegrees,
  covarianceFunction,
} from "../../src/collocation/covariance-model/functions.js";
import { consistentJordan, jordanTable, tableDistances } from "../../src/collocation/covariance-model/jordan.js";
import { jordanShape, METRES_PER_DEGREE, worstDifference } from "../support/answers.js";

const model = consistentJordan(1.27, 0.38);

function besselJ0(x) {
  const count = 16 + Math.ceil(x);
  let total = 0;
  for (let at = 0; at < count; at++) total += Math.cos(x * Math.cos((Math.PI * (at + 0.5)) / count));
  return total / count;
}

/** The Hankel transform of kᵖ times the model's spectrum, 5 (1 + k²)^−3.5, with k in units of 1/D. */
function hankel(power, x) {
  let total = 0;
  for (let logarithm = -10; logarithm < 6; logarithm += 0.002) {
    const k = Math.exp(logarithm);
    total += 0.002 * 5 * k ** (power + 2) * (1 + k * k) ** -3.5 * besselJ0(k * x);
  }
  return total;
}

describe("Jordan's model", () => {
  it("asks for 24.1 mGal with the 1989 geoid constants", () => {
    expect(model.gravitySigmaMilligals).toBeCloseTo(24.05, 1);
  });

  it.each([0, 0.1, 1, 2.5, 6])("is the transform of one spectrum at %f D, with gravity as γ k times geoid", (x) => {
    const table = jordanTable(model, Float64Array.of(0.38 * x));
    const gain = 979_764 / (0.38 * METRES_PER_DEGREE);
    const found = [table.geoid[0], table.cross[0] / gain, table.gravity[0] / gain ** 2];
    expect(
      worstDifference(
        found,
        [0, 1, 2].map((power) => 1.27 ** 2 * hankel(power, x)),
      ),
    ).toBeLessThan(1e-6);
  });

  it.each([0.018, 0.38, 5])("is followed by the spline through its table, for D of %f°", (distance) => {
    const own = consistentJordan(1, distance);
    const table = jordanTable(own, tableDistances(own));
    const between = Float64Array.from({ length: 300 }, (_, at) => 0.1 * at * distance);
    const exact = jordanTable(own, between);
    expect(
      worstDifference(
        exact.geoid,
        between.map((degrees) => jordanShape(degrees / distance)),
      ),
    ).toBeLessThan(1e-14);
    for (const column of ["geoid", "cross", "gravity"]) {
      const miss = worstDifference(between.map(covarianceFunction(table, column)), exact[column]);
      expect(miss / exact[column][0]).toBeLessThan(1e-5);
      expect(Math.abs(table[column].at(-1)) / exact[column][0]).toBeLessThan(1e-3);
    }
    expect(correlationDegrees(table) / distance).toBeCloseTo(1, 3);
  });

  it("is refused as a table that ends while it is still large", () => {
    const table = jordanTable(model, Float64Array.of(0, 0.25, 0.5));
    expect(() => chordTable(table, "geoid", 2)).toThrow(/ends at 0.5°.*extend the table/);
  });
});
