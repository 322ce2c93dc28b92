import { inverse, Matrix } from "ml-matrix";
import { describe, expect, it } from "vitest";
import { biasErrorsOf } from "../../src/collocation/bias-errors.js";
import { consistentJordan, jordanTable, tableDistances } from "../../src/collocation/covariance-model/jordan.js";
import { Tally } from "../../src/common/tally.js";
import { NO_REFERENCE } from "../../src/geodesy/reference.js";
import { trackOf } from "../../src/model/crossover.js";
import { gridLayout } from "../../src/model/grid.js";
import { Random } from "../../src/numerics/random.js";
import { capLayout, dealSamples } from "../../src/stages/caps/caps.js";
import { BlockSolver } from "../../src/stages/collocate/block.js";
import { assembleGrids, blockTasks } from "../../src/stages/collocate/collocate.js";
import {
  degreesBetween,
  jordanShape,
  METRES_PER_DEGREE,
  placesOf,
  RADIANS,
  rms,
  worstDifference,
} from "../support/answers.js";
import { collect, crossingPasses, makePass, streamOf } from "../support/passes.js";

const model = consistentJordan(0.3, 0.25);
const table = jordanTable(model, tableDistances(model));

/** A 5 × 5 grid about `centre`. */
async function collocate(
  passes,
  { centre = [31.5, 43.5], cap = 1.5, block = 5, noise = [], own = table, ...rest } = {},
) {
  const [east, north] = centre;
  const grid = gridLayout({ west: east - 0.5, east: east + 0.5, south: north - 0.5, north: north + 0.5 }, 0.25);
  const [layout, tally] = [capLayout(grid, { cap, block }), new Tally()];
  const inputs = { covariance: { table: own, noise }, reference: NO_REFERENCE, ...rest };
  const caps = await collect(dealSamples(streamOf(passes), layout, new Tally()));
  caps.sort((first, second) => first.blockRow - second.blockRow || first.blockColumn - second.blockColumn);
  const solver = new BlockSolver({ layout, table: own, biasErrors: inputs.solution && biasErrorsOf(inputs.solution) });
  const results = (await collect(blockTasks(streamOf(caps), inputs, tally))).map((task) => solver.solve(task));
  const nodes = Array.from({ length: 25 }, (_, node) => [
    east + ((node % 5) - 2) / 4,
    north + (Math.floor(node / 5) - 2) / 4,
  ]);
  return { ...(await assembleGrids(streamOf(results), layout, inputs, tally)), nodes, tally };
}

/** A solution whose biases and any tilts have the covariance `square`, or only its diagonal. */
function solutionOf(passes, square, { full = true, unmodelledMetres = 0 } = {}) {
  const tilted = square.rows > passes.length;
  const errors = square.diag().map(Math.sqrt);
  return {
    statistics: { reference: "none", tilted, unmodelledMetres },
    biases: passes.map((pass, at) => ({
      track: trackOf(pass),
      biasErrorMetres: errors[at],
      tiltErrorMetresPerSecond: errors[passes.length + at] ?? 0,
    })),
    covariance: full ? Float64Array.from(square.to1DArray()) : undefined,
  };
}

/** A mass 50 km down that lifts the geoid by 1 m: N = d / r, and Δg = γ d² / r³ on a flat Earth. */
function pointMass(centre) {
  const range = (place) => Math.hypot(50_000, degreesBetween(centre, place) * METRES_PER_DEGREE);
  return {
    geoid: (...place) => 50_000 / range(place),
    gravity: (...place) => (979_764 * 50_000 ** 2) / range(place) ** 3,
  };
}

function passesOver([east, north], fields, count = 9) {
  const width = 4 / Math.cos(north * RADIANS);
  const passes = crossingPasses({
    west: east - width / 2,
    south: north - 2,
    width,
    height: 4,
    count,
    fields: () => fields,
  });
  for (const [index, { longitudeDegrees }] of passes.entries())
    longitudeDegrees.set(
      longitudeDegrees.map((value) => (index % 2 ? (value + 360) % 360 : ((value + 180) % 360) - 180)),
    );
  return passes;
}

const missOf = (grid, nodes, truth) => rms(nodes.map((node, at) => grid.values[at] - truth(...node)));

describe("collocation of one block", () => {
  const random = new Random(1);
  const passes = crossingPasses({ count: 3, fields: () => ({ count: 15, height: () => 0.1 * random.normal() }) }).slice(
    1,
  );
  const places = passes.flatMap(placesOf);
  const heights = Matrix.columnVector(passes.flatMap((pass) => [...pass.heightMetres]));

  it.each([
    ["no solution", 0, true],
    ["a bias covariance", 5, true],
    ["a covariance of biases and tilts", 10, true],
    ["the errors of biases and tilts alone", 10, false],
  ])("is what ml-matrix gives with %s", async (_, size, full) => {
    // The block's mean level has a hundredth of the signal's variance.
    const geoidCovariance = (one, other) => 0.09 * (jordanShape(degreesBetween(one, other) / 0.25) + 0.01);
    const matrix = new Matrix(places.map((one) => places.map((other) => geoidCovariance(one, other))));
    matrix.add(Matrix.eye(75).mul(0.05 ** 2));
    const inputs = { cap: 3 };
    if (size > 0) {
      const root = Matrix.zeros(size, size).apply(function (row, column) {
        this.set(row, column, (row < 5 ? 0.05 : 0.005) * random.normal());
      });
      const square = root.mmul(root.transpose());
      inputs.solution = solutionOf(passes, square, { full, unmodelledMetres: 0.02 });
      const used = full ? square : Matrix.diag(square.diag());
      const design = Matrix.zeros(75, size);
      for (let pass = 0; pass < 5; pass++) {
        for (let row = 0; row < 15; row++) {
          for (let other = 0; other < 15; other++) {
            const unmodelled = 0.02 ** 2 * jordanShape(Math.abs(row - other) / 2.5);
            matrix.set(15 * pass + row, 15 * pass + other, matrix.get(15 * pass + row, 15 * pass + other) + unmodelled);
          }
          design.set(15 * pass + row, pass, 1);
          if (size > 5) design.set(15 * pass + row, 5 + pass, row - 7);
        }
      }
      matrix.add(design.mmul(used).mmul(design.transpose()));
    }
    const { geoid, gravity, nodes } = await collocate(passes, inputs);
    const crossRow = (node) => [
      ...jordanTable(
        model,
        Float64Array.from(places, (place) => degreesBetween(node, place)),
      ).cross,
    ];
    for (const [grid, rows, variance, tolerance] of [
      [geoid, nodes.map((node) => places.map((place) => geoidCovariance(node, place))), 0.09 * 1.01, 1e-6],
      [gravity, nodes.map(crossRow), model.gravitySigmaMilligals ** 2, 1e-3],
    ]) {
      const gains = new Matrix(rows).mmul(inverse(matrix));
      const errors = gains
        .mmul(new Matrix(rows).transpose())
        .diag()
        .map((explained) => Math.sqrt(variance - explained));
      expect(worstDifference(grid.values, gains.mmul(heights).to1DArray())).toBeLessThan(tolerance);
      expect(worstDifference(grid.errors, errors)).toBeLessThan(tolerance);
    }
  });

  it("has errors that grow with the bias covariance", async () => {
    const withSigma = (sigma) => collocate(passes, { solution: solutionOf(passes, Matrix.eye(5).mul(sigma ** 2)) });
    const [small, large] = [await withSigma(0.01), await withSigma(0.3)];
    for (const name of ["geoid", "gravity"])
      expect(large[name].errors.every((error, node) => error > small[name].errors[node])).toBe(true);
  });

  it("takes a mission's fitted noise in place of estimated sigmas, and as a scale on stated ones", async () => {
    const noise = [{ mission: "test", sigmaMetres: 0.2, scale: 4 }];
    const changed = (fields) => passes.map((pass) => ({ ...pass, ...fields }));
    const expected = (await collocate(changed({ sigmaMetres: new Float64Array(15).fill(0.2) }))).geoid;
    expect((await collocate(passes, { noise })).geoid).toEqual(expected);
    expect(
      (await collocate(changed({ sigmaEstimated: true, sigmaMetres: new Float64Array(15).fill(0.35) }), { noise }))
        .geoid,
    ).toEqual(expected);
    const noisy = changed({ sigmaEstimated: true, sigmaMetres: new Float64Array(15).fill(0.4) });
    expect((await collocate(noisy, { noise: [{ mission: "test", sigmaMetres: 0.01 }] })).geoid).toEqual(expected);
  });

  it("refuses a pass that the solution lacks, and a table that no field has", async () => {
    await expect(collocate(passes, { solution: solutionOf(passes.slice(1), Matrix.eye(4)) })).rejects.toThrow(
      /test\/0\/2 is not in the solution/,
    );
    const own = { ...table, geoid: table.distanceDegrees.map((degrees) => Number(degrees < 1)) };
    await expect(collocate(passes, { own })).rejects.toThrow(/not positive definite/);
  });
});

describe("collocation over a buried mass", () => {
  // The peak is 1 m and 19.6 mGal. What lies beyond the cap costs gravity about 1 mGal.
  it.each([
    [34, 43],
    [0, -5],
    [180, 30],
    [20, 80],
    [-100, -80],
  ])("recovers its geoid and gravity at %i°, %i°", async (...centre) => {
    const mass = pointMass(centre);
    const { geoid, gravity, nodes } = await collocate(passesOver(centre, { height: mass.geoid, sigma: 0.01 }), {
      centre,
      block: 3,
    });
    expect(missOf(geoid, nodes, mass.geoid)).toBeLessThan(0.005);
    expect(missOf(gravity, nodes, mass.gravity)).toBeLessThan(1);
  });

  it.each([
    [0, -5],
    [20, 80],
  ])("averages dense noisy samples without losing accuracy at %i°, %i°", async (...centre) => {
    const [mass, random] = [pointMass(centre), new Random(2)];
    const over = (count) => {
      const sigma = 0.01 * Math.sqrt(count / 50);
      return collocate(
        passesOver(centre, { count, sigma, height: (x, y) => mass.geoid(x, y) + sigma * random.normal() }),
        { centre },
      );
    };
    // Both hold the same information: twenty times the samples, each with twenty times the variance.
    const [sparse, dense] = [await over(42), await over(840)];
    expect([sparse.tally.counts.blocksAveraged, dense.tally.counts.blocksAveraged]).toEqual([0, 1]);
    expect(missOf(dense.geoid, dense.nodes, mass.geoid)).toBeLessThan(0.012);
    expect(missOf(dense.gravity, dense.nodes, mass.gravity)).toBeLessThan(1.5);
    for (const name of ["geoid", "gravity"])
      expect(rms(dense[name].errors) / rms(sparse[name].errors)).toBeCloseTo(1, 1);
  });

  it("removes and restores the reference, and takes no gravity from a lake's height", async () => {
    const mass = pointMass([31.5, 43.5]);
    const reference = {
      name: "level",
      geoidAt: () => 20,
      geoidOn: () => Array(25).fill(20),
      gravityOn: () => Array(25).fill(-7),
    };
    const passes = passesOver([31.5, 43.5], { height: (x, y) => 3820 + mass.geoid(x, y), sigma: 0.01 });
    const { geoid, gravity, nodes } = await collocate(passes, { reference });
    expect(missOf(geoid, nodes, (x, y) => 3820 + mass.geoid(x, y))).toBeLessThan(0.005);
    expect(missOf(gravity, nodes, (x, y) => mass.gravity(x, y) - 7)).toBeLessThan(2.5);
  });

  it("masks the nodes that have too few samples in their cap", async () => {
    const { geoid, gravity } = await collocate([makePass({ from: [31, 42], to: [31, 45] })], { cap: 0.3 });
    for (const layer of [geoid.values, geoid.errors, gravity.values, gravity.errors])
      expect(Array.from(layer, Number.isNaN)).toEqual(Array.from({ length: 25 }, (_, node) => node % 5 > 1));
  });
});
