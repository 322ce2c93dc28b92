import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { parallelAt } from "../../src/geodesy/normal-field.js";
import { loadReference } from "../../src/io/grids/reference.js";
import { gridLayout } from "../../src/model/grid.js";
import { parseRegion } from "../../src/model/region.js";
import { shared } from "../support/shared.js";

const coefficients = await loadReference({ reference: shared("data/models/egm96.gfc") });

function rmsDifference(a, b) {
  return Math.sqrt(a.reduce((sum, value, index) => sum + (value - b[index]) ** 2, 0) / a.length);
}

test("EGM96's coefficients give ICGEM's nine check values, once degree 0 is added", () => {
  const [names, ...rows] = readFileSync(shared("data/models/egm96-check-values.csv"), "utf8").trim().split(/\r?\n/);
  const layout = gridLayout(parseRegion("36/38/54/56"), 1);
  const [geoid, gravity] = [coefficients.geoidOn(layout), coefficients.gravityOn(layout)];
  expect(rows).toHaveLength(9);
  for (const row of rows) {
    const point = Object.fromEntries(row.split(",").map((value, column) => [names.split(",")[column], Number(value)]));
    const node = (point.latitude - 54) * 3 + point.longitude - 36;
    const { radiusMetres, normalGravity } = parallelAt(point.latitude);
    const degreeZero = (3.986004415e14 - 3.986005e14) / radiusMetres;
    expect(geoid[node] + degreeZero / normalGravity).toBeCloseTo(point.height_anomaly_ell, 4);
    expect(gravity[node] - (1e5 * degreeZero) / radiusMetres).toBeCloseTo(point.gravity_anomaly_sa, 3);
  }
});

// The published grid holds a correction under land, which is no part of the potential and leaks into gravity.
test.each([
  ["the Black Sea", "29/39/42.25/44.25", 0.5],
  ["the Caspian", "49.5/52.5/38/43", 0.8],
  ["the Atlantic", "335/349/-7/0", 0.1],
])("the embedded EGM96 has the coefficients' gravity over %s", async (_, region, milligals) => {
  const layout = gridLayout(parseRegion(region), 0.25);
  const embedded = await loadReference({ reference: "egm96" });
  expect(rmsDifference(embedded.gravityOn(layout), coefficients.gravityOn(layout))).toBeLessThan(milligals);
});

test("GGM05S, with its D exponents, agrees with EGM96 at long wavelengths", async () => {
  const layout = gridLayout(parseRegion("0/350/-60/60"), 10);
  const [grace, egm96] = await Promise.all(
    ["GGM05S", "egm96"].map((name) => loadReference({ reference: shared(`data/models/${name}.gfc`), maxDegree: 20 })),
  );
  // EGM96's own error to this degree is about 5 cm, and the two differ in tide system.
  expect(rmsDifference(grace.geoidOn(layout), egm96.geoidOn(layout))).toBeLessThan(0.15);
});
