import { CholeskyDecomposition, Matrix } from "ml-matrix";
import { describe, expect, it } from "vitest";
import { arcCost } from "../../src/collocation/covariance-fit/likelihood.js";
import { Tally } from "../../src/common/tally.js";
import { NO_REFERENCE } from "../../src/geodesy/reference.js";
import { Random } from "../../src/numerics/random.js";
import { fitCovariance } from "../../src/stages/covariance/fit.js";
import { jordanShape } from "../support/answers.js";
import { makePass, shuffled, streamOf } from "../support/passes.js";

const signal = (places, sigma, distance) =>
  new Matrix(places.map((one) => places.map((other) => sigma ** 2 * jordanShape(Math.abs(one - other) / distance))));

function draw(covariance, random) {
  const white = Matrix.rand(covariance.rows, 1, { random: () => random.normal() });
  return covariance.mmul(white).to1DArray();
}

describe("the likelihood along track", () => {
  it.each([3_000, 20_000, 300_000])(
    "is the dense restricted likelihood for D of %i m, with gaps and twins",
    (distance) => {
      const random = new Random(distance);
      const steps = Array.from(
        { length: 50 },
        (_, row) => ({ 0: 0, 10: 0, 20: 400_000 })[row] ?? random.uniform(300, 9000),
      );
      const places = steps.map((_, row) => steps.slice(0, row + 1).reduce((total, step) => total + step));
      const bases = steps.map(() => random.uniform(0.02, 0.1));
      const covariance = signal(places, 0.4, distance).add(Matrix.diag(bases.map((base) => (1.5 * base) ** 2)));
      const factor = new CholeskyDecomposition(covariance);
      const heights = Matrix.columnVector(draw(factor.lowerTriangularMatrix, random)).add(0.2);
      const ones = Matrix.ones(50, 1);
      const form = (one, other) => one.dot(factor.solve(other));
      const expected =
        factor.lowerTriangularMatrix.diag().reduce((total, pivot) => total + 2 * Math.log(pivot), 0) +
        Math.log(form(ones, ones)) +
        form(heights, heights) -
        form(ones, heights) ** 2 / form(ones, ones);
      const stretch = { stepMetres: steps, residualMetres: heights.to1DArray(), noiseBase: bases };
      expect(arcCost(stretch, 0.4, distance, 1.5)).toBeCloseTo(expected, 7);
    },
  );
});

describe("covariance fit", () => {
  const fit = (passes, reference = NO_REFERENCE, tally = new Tally()) =>
    fitCovariance(streamOf(passes), reference, tally);

  /** Meridional passes over a process of σn 0.5 m and D 0.25°, each with a bias of metres. */
  function seeded(count, fields) {
    const random = new Random(count);
    const places = Array.from({ length: 100 }, (_, row) => 0.06 * row);
    const root = new CholeskyDecomposition(signal(places, 0.5, 0.25)).lowerTriangularMatrix;
    return Array.from({ length: count }, (_, index) => {
      const [surface, bias, { noise, ...own }] = [draw(root, random), 3 * random.normal(), fields(index)];
      const height = (_longitude, _latitude, row) => surface[row] + bias + noise * random.normal();
      return makePass({
        from: [30, 40],
        to: [30, 45.94],
        count: 100,
        number: index,
        start: 1e9 + 3000 * index,
        height,
        ...own,
      });
    });
  }

  it("recovers a seeded process, the noise of one mission and the scale of another's stated sigmas", async () => {
    const { model, noise } = await fit(
      seeded(100, (index) =>
        index % 2 ? { mission: "new", noise: 0.03, sigma: Number.NaN } : { mission: "old", noise: 0.2, sigma: 0.1 },
      ),
    );
    // 10,000 samples fix each figure to about 2%.
    expect(noise.map(({ mission }) => mission)).toEqual(["new", "old"]);
    for (const ratio of [
      model.geoidSigmaMetres / 0.5,
      model.distanceDegrees / 0.25,
      noise[0].sigmaMetres / 0.03,
      noise[1].scale / 2,
    ])
      expect(Math.abs(ratio - 1)).toBeLessThan(0.06);
  });

  it("gives the same model in any order of passes, with more samples than it keeps", async () => {
    const passes = seeded(450, () => ({ noise: 0.05 }));
    expect(await fit(shuffled(passes, new Random(1)))).toEqual(await fit(passes));
  });

  it("stays finite on a surface with no relief and no noise, and warns of few samples", async () => {
    const tally = new Tally();
    const { table } = await fit([makePass()], NO_REFERENCE, tally);
    expect([...table.geoid, ...table.cross, ...table.gravity].every(Number.isFinite)).toBe(true);
    expect(table.geoid[0]).toBeGreaterThan(0);
    expect(tally.warnings.join()).toMatch(/60 samples only/);
  });

  it("counts the samples that the reference does not cover", async () => {
    const tally = new Tally();
    await fit([makePass()], { ...NO_REFERENCE, geoidAt: (longitude) => (longitude < 31.5 ? 0 : Number.NaN) }, tally);
    expect(tally.rejected).toEqual({ "outside the reference": 30 });
  });

  it("refuses to make up a model when there is nothing to fit", async () => {
    await expect(fit([])).rejects.toThrow(/no good samples/);
    await expect(fit([makePass({ anomaly: true })])).rejects.toThrow(/anomalies/);
    await expect(fit([makePass()], { ...NO_REFERENCE, geoidAt: () => Number.NaN })).rejects.toThrow(
      /inside the reference/,
    );
    await expect(fit([makePass({ count: 2 })])).rejects.toThrow(/3 good samples/);
  });
});
