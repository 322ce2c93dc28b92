import fc from "fast-check";
import { Matrix, solve } from "ml-matrix";
import { describe, expect, it } from "vitest";
import { scaledBessel } from "../../src/numerics/bessel.js";
import { SparseRows, solveLeastSquares } from "../../src/numerics/least-squares.js";
import { minimize } from "../../src/numerics/minimize.js";
import { Random } from "../../src/numerics/random.js";
import { cubicSpline } from "../../src/numerics/spline.js";
import { median, robustSigma } from "../../src/numerics/statistics.js";
import { worstDifference } from "../support/answers.js";

describe("Bessel functions", () => {
  it.each([1e-9, 1e-3, 0.3, 1, 7, 50, 900, 5000])("satisfy the Wronskian at %f", (x) => {
    const { i0, i1, k0, k1 } = scaledBessel(x);
    expect(x * (i0 * k1 + i1 * k0)).toBeCloseTo(1, 13);
  });

  // Abramowitz and Stegun, table 9.8.
  it.each([
    [1, 0.4657596076, 0.2079104154, 1.1444630797, 1.6361534863],
    [2, 0.3085083225, 0.2152692892, 0.8415682151, 1.0334768471],
    [5, 0.1835408126, 0.1639722669, 0.5478075643, 0.6002738587],
  ])("have their published values at %f", (x, ...published) => {
    const { i0, i1, k0, k1 } = scaledBessel(x);
    expect(worstDifference([i0, i1, k0, k1], published)).toBeLessThan(2e-10);
  });
});

describe("the cubic spline", () => {
  it("is the natural spline through three points, and keeps the end values outside them", () => {
    // 1.5 x − 0.5 x³ up to the middle, and its mirror after.
    const spline = cubicSpline([0, 1, 2], [0, 1, 0]);
    expect([-1, 0.5, 1, 1.5, 3].map(spline)).toEqual([0, 0.6875, 1, 0.6875, 0]);
  });

  it("reproduces a cubic on uneven knots, given its first slope", () => {
    const cubic = (x) => (x - 4) ** 3 + 2 * x;
    const [knots, between] = [
      [0, 0.1, 1.3, 1.5, 4],
      [0.03, 0.7, 1.4, 3.9],
    ];
    expect(worstDifference(between.map(cubicSpline(knots, knots.map(cubic), 50)), between.map(cubic))).toBeLessThan(
      1e-12,
    );
  });

  it("is a line through two points and a constant through one", () => {
    expect([cubicSpline([1, 3], [2, 6])(2), cubicSpline([1], [7], 0)(2)]).toEqual([4, 7]);
  });
});

describe("robust statistics", () => {
  it("give the middle of the sorted values as the median, ties included", () => {
    const property = fc.property(
      fc.array(fc.integer({ min: 0, max: 12 }), { minLength: 1, maxLength: 60 }),
      (values) => {
        const sorted = values.toSorted((first, second) => first - second);
        expect(median(values)).toBe((sorted[(values.length - 1) >> 1] + sorted[values.length >> 1]) / 2);
      },
    );
    fc.assert(property, { seed: 1, numRuns: 500 });
    expect(median([])).toBeNaN();
  });

  it("find the sigma of normal noise among blunders", () => {
    const random = new Random(2);
    const values = Array.from({ length: 20_000 }, (_, at) => 5 + (at % 100 ? 2 * random.normal() : 1e6));
    expect(robustSigma(values, 5) / 2).toBeCloseTo(1, 1);
  });
});

describe("minimize", () => {
  it("finds the bottom of Rosenbrock's valley", () => {
    const found = minimize(([x, y]) => 100 * (y - x * x) ** 2 + (1 - x) ** 2, [-1.2, 1], 0.5, 1e-14);
    expect(worstDifference(found, [1, 1])).toBeLessThan(1e-5);
  });

  it("steps back from where the cost is not a number", () => {
    const found = minimize(([x, y]) => x - Math.log(x) + (y - 2) ** 2, [9, 0], -12, 1e-12);
    expect(worstDifference(found, [1, 2])).toBeLessThan(1e-4);
  });
});

describe("conjugate gradients", () => {
  it("solve weighted sparse rows as ml-matrix does, though the weights span six decades", () => {
    const [random, rows, size] = [new Random(3), new SparseRows(), 40];
    const [design, right] = [Matrix.zeros(200, size), Matrix.zeros(200, 1)];
    for (let row = 0; row < 200; row++) {
      const unknowns = [row % size, (row + 1 + Math.floor(random.uniform(0, size - 1))) % size];
      const [coefficients, value] = [[random.normal(), random.normal()], random.normal()];
      const root = 10 ** random.uniform(0, 3);
      rows.add(unknowns, coefficients, value, root ** 2);
      for (const term of [0, 1]) design.set(row, unknowns[term], root * coefficients[term]);
      right.set(row, 0, root * value);
    }
    const solution = new Float64Array(size).fill(100);
    solveLeastSquares([rows], solution, 1e-9);
    expect(worstDifference(solution, solve(design, right).to1DArray())).toBeLessThan(1e-8);
  });

  it("leave an exact solution alone", () => {
    const [rows, solution] = [new SparseRows(), Float64Array.of(3)];
    rows.add([0], [2], 6, 1);
    solveLeastSquares([rows], solution, 0);
    expect(solution[0]).toBe(3);
  });
});
