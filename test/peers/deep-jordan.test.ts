import { expect, test } from "vitest";
import { deepened, modelTable } from "../../src/collocation/covariance-model/deep-jordan.js";
import { consistentJordan } from "../../src/collocation/covariance-model/jordan.js";
import { besselJ0 } from "../../src/numerics/bessel.js";
import { worstDifference } from "../support/answers.js";
import { python } from "../support/shared.js";

const scipy = (expression, given) =>
  JSON.parse(
    python([
      "-c",
      `import json, sys, numpy as np
from scipy.special import j0
from scipy.integrate import quad
given = json.loads(sys.argv[1])
hankel = lambda power, x, a: quad(lambda k: k**(1 + power) * (1 + k*k)**-3.5 * np.exp(-2*k*a) * j0(k*x), 0, 80, limit=2000)[0]
print(json.dumps(${expression}))`,
      JSON.stringify(given),
    ]),
  );

test("J0 is SciPy's to 1e-11, on both sides of the change of method", () => {
  const points = [...Array.from({ length: 300 }, (_, index) => index / 7), 24.999, 25, 300, 1200];
  expect(worstDifference(points.map(besselJ0), scipy("j0(given).tolist()", points))).toBeLessThan(1e-11);
});

test.each([0.15, 0.8])("at depth %d D the table is the Hankel transform of the spectrum, by SciPy", (ratio) => {
  const model = deepened(consistentJordan(0.4, 0.2), ratio);
  const table = modelTable(model);
  const rows = [...table.distanceDegrees.keys()].filter(
    (row) => row % 12 === 0 && table.distanceDegrees[row] < 25 * model.distanceDegrees,
  );
  const scaled = rows.map((row) => table.distanceDegrees[row] / model.distanceDegrees);
  const transforms = scipy(`[[hankel(power, x, ${ratio}) for x in given] for power in range(3)]`, scaled);
  // Gravity is γk times the geoid. Only the geoid's variance is given, so this checks D and σg too.
  const milligalsPerMetre = 979_764 / (model.distanceDegrees * 111_195);
  expect(rows.length).toBeGreaterThan(5);
  for (const [power, name] of ["geoid", "cross", "gravity"].entries()) {
    const scale = (0.4 ** 2 / transforms[0][0]) * milligalsPerMetre ** power;
    const expected = transforms[power].map((value) => scale * value);
    const found = rows.map((row) => table[name][row]);
    expect(worstDifference(found, expected) / expected[0]).toBeLessThan(1e-3);
  }
});
