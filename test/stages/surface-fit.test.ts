import { inverse, Matrix } from "ml-matrix";
import { expect, test } from "vitest";
import { averageCells, singleCells } from "../../src/collocation/observations.js";
import { chordOfArc, unitVectors } from "../../src/geodesy/sphere.js";
import { gridLayout } from "../../src/model/grid.js";
import { cubicTable } from "../../src/numerics/kernel.js";
import { Random } from "../../src/numerics/random.js";
import { visitsOf } from "../../src/stages/adjust/cell-design.js";
import { CellSlopes } from "../../src/stages/adjust/cell-slopes.js";
import { DisagreementJudge } from "../../src/stages/adjust/disagreement.js";
import { Surface } from "../../src/stages/adjust/surface.js";
import { tileCells } from "../../src/stages/adjust/tiling.js";
import { capLayout } from "../../src/stages/caps/caps.js";
import { nodesWithData } from "../../src/stages/collocate/nodes.js";
import { leavePassesOut } from "../../src/stages/collocate/validation.js";
import { degreesBetween, jordanShape, worstDifference } from "../support/answers.js";

const NOISE_VARIANCE = 0.05 ** 2;

/** Samples at [longitude, latitude], in passes of ten. */
function samplesAt(places, random = new Random(1)) {
  const column = (value) => Float64Array.from(places, value);
  const [longitudeDegrees, latitudeDegrees] = [0, 1].map((axis) => column((place) => place[axis]));
  return {
    longitudeDegrees,
    latitudeDegrees,
    vectors: unitVectors(longitudeDegrees, latitudeDegrees),
    residualMetres: column(() => 0.2 * random.normal()),
    varianceSquareMetres: column(() => NOISE_VARIANCE),
    pass: column((_, sample) => Math.floor(sample / 10)),
    offsetSeconds: column((_, sample) => (sample % 10) - 4.5),
  };
}

function scattered(count, side) {
  const random = new Random(2);
  return Array.from({ length: count }, () => [random.uniform(0, side), random.uniform(0, side)]);
}

test("a tile gives the normal equations and the left-out misses of one dense system", () => {
  const [places, variance] = [scattered(40, 1), 0.09];
  const samples = samplesAt(places);
  const distanceChord = chordOfArc(0.2);
  const table = cubicTable((chord) => variance * jordanShape(chord / distanceChord), 32 * distanceChord, 1024);
  const ofPass = (pass) => ({
    vectors: samples.vectors.subarray(30 * pass, 30 * pass + 30),
    residualMetres: samples.residualMetres.subarray(10 * pass, 10 * pass + 10),
    varianceSquareMetres: samples.varianceSquareMetres.subarray(10 * pass, 10 * pass + 10),
    offsetSeconds: samples.offsetSeconds.subarray(10 * pass, 10 * pass + 10),
  });
  const [passes, tiling] = [{ starts: [0, 10, 20, 30, 40], ofPass }, tileCells(samples, singleCells(40))];
  const tile = new Surface(passes, new Uint8Array(40), tiling, { variance, distanceChord, table }, true);
  const solution = new Float64Array(8);
  tile.prepare(solution);

  const signal = places.map((one) => places.map((other) => variance * jordanShape(degreesBetween(one, other) / 0.2)));
  const weights = inverse(new Matrix(signal).add(Matrix.eye(40).mul(NOISE_VARIANCE)));
  const design = Matrix.zeros(40, 8);
  for (const [row, pass] of samples.pass.entries()) design.set(row, pass, 1).set(row, 4 + pass, (row % 10) - 4.5);
  const heights = Matrix.columnVector([...samples.residualMetres]);
  // The tile holds what the surface takes away from plain weighted least squares.
  const taken = design.transpose().mmul(Matrix.sub(weights, Matrix.eye(40).div(NOISE_VARIANCE)));
  const [matrix, right] = [new Float64Array(64), new Float64Array(8)];
  tile.addMatrix(matrix, 8);
  tile.addRight(right);
  const diagonal = new Float64Array(8);
  tile.addDiagonal(diagonal);
  const misses = { scores: new Float64Array(40), firm: new Uint8Array(40) };
  tile.judge(solution, misses);
  const pulls = weights.mmul(heights).to1DArray();
  for (const [found, expected] of [
    [matrix, taken.mmul(design).to1DArray()],
    [diagonal, taken.mmul(design).diag()],
    [right, taken.mmul(heights).to1DArray()],
    [misses.scores, pulls.map((pull, row) => pull / Math.sqrt(weights.get(row, row)))],
  ]) {
    expect(worstDifference(found, expected) / Math.max(...expected.map(Math.abs))).toBeLessThan(1e-4);
  }
});

test("the doubt about a cell's slope is what integrating it out gives", () => {
  const random = new Random(3);
  // Three passes of four samples, and the second leaves cell 0 and comes back. Cell 2 has one pass only.
  const cellOfSample = Int32Array.from([0, 0, 1, 1, 0, 1, 0, 0, 1, 1, 2, 2]);
  const visits = visitsOf({ count: 3, cellOfSample }, [0, 4, 8, 12]);
  const terms = [0, 0, 1, 1, 2, 3, 4, 4, 5, 5, 6, 6];
  const slopes = new CellSlopes(visits, 2, true);
  slopes.clear();
  const [offsets, design, heights] = [Matrix.zeros(12, 4), Matrix.zeros(12, 6), Matrix.zeros(12, 1)];
  for (const [sample, cell] of cellOfSample.entries()) {
    const [east, north, residualMetres, offsetSeconds] = [0, 1, 2, 3].map(() => random.normal());
    slopes.add({ term: terms[sample], east, north, weight: 3, residualMetres, offsetSeconds });
    if (cell < 2) offsets.set(sample, 2 * cell, east).set(sample, 2 * cell + 1, north);
    design.set(sample, sample >> 2, 1).set(sample, 3 + (sample >> 2), offsetSeconds);
    heights.set(sample, 0, residualMetres);
  }
  slopes.whiten();
  const inner = inverse(offsets.transpose().mmul(offsets).mul(3).add(Matrix.eye(4).div(2)));
  const taken = design.transpose().mmul(offsets).mmul(inner).mmul(offsets.transpose()).mul(-9);
  const [matrix, diagonal, right, product] = [36, 6, 6, 6].map((length) => new Float64Array(length));
  slopes.addMatrix(matrix, 6);
  slopes.addDiagonal(diagonal);
  slopes.addRight(right);
  slopes.addProduct(Float64Array.of(0, 0, 0, 0, 1, 0), product);
  const normal = taken.mmul(design);
  expect(worstDifference(matrix, normal.to1DArray())).toBeLessThan(1e-9);
  expect(worstDifference(diagonal, normal.diag())).toBeLessThan(1e-9);
  expect(worstDifference(product, normal.getColumn(4))).toBeLessThan(1e-9);
  expect(worstDifference(right, taken.mmul(heights).to1DArray())).toBeLessThan(1e-9);
});

test.each([
  ["a blunder that makes all its neighbours miss is rejected", 1, 1],
  ["the worst sample on rough ground comes back", 12, 0],
])("%s", (_, missWithout, verdict) => {
  const judge = new DisagreementJudge(samplesAt(scattered(30, 0.1)), 1, [0, 10, 20, 30]);
  const missesOf = (others) => ({
    scores: new Float64Array(30).fill(others).fill(40, 7, 8),
    firm: new Uint8Array(30),
  });
  expect(judge.update(missesOf(12), false)).toBe(false);
  expect(judge.rejected[7]).toBe(1);
  judge.update(missesOf(missWithout), true);
  expect(judge.rejected.reduce((count, one) => count + one)).toBe(verdict);
});

test("a node gets a value near a sample or among samples, and not beyond them", () => {
  const layout = capLayout(gridLayout({ west: 0, east: 2, south: 0, north: 0.25 }, 0.25), { block: 9 });
  const tracks = [0.1, 1.1].flatMap((east) => Array.from({ length: 21 }, (_, step) => [east, step / 10 - 1]));
  const wanted = (places) => {
    const observations = averageCells(samplesAt(places), singleCells(places.length));
    const { nodes } = nodesWithData(layout, { blockRow: 0, blockColumn: 0 }, observations);
    return [...nodes].filter((node) => node < 9).map((node) => node / 4);
  };
  expect(wanted(tracks)).toEqual([0, 0.25, 0.5, 0.75, 1, 1.25]);
  expect(wanted(tracks.slice(0, 21))).toEqual([0, 0.25]);
  expect(wanted(tracks.slice(9, 12))).toEqual([]);
});

test("cross-validation leaves out whole passes, in about a dozen blocks spread over the grid", () => {
  const layout = capLayout(gridLayout({ west: 0, east: 7.75, south: 0, north: 7.75 }, 0.25), { block: 4 });
  const { vectors: _, ...samples } = samplesAt(scattered(5000, 8));
  const quarters = [0, 0, 0, 0];
  for (let block = 0; block < 64; block++) {
    const [blockRow, blockColumn] = [block >> 3, block % 8];
    const parts = leavePassesOut(layout, { blockRow, blockColumn }, samples);
    if (!parts) continue;
    quarters[2 * (blockRow >> 2) + (blockColumn >> 2)]++;
    expect(parts.checked.pass.some((pass) => parts.kept.pass.includes(pass))).toBe(false);
    expect(parts.kept.pass.length / 5000).toBeCloseTo(0.8, 1);
    for (const east of parts.checked.longitudeDegrees) expect(Math.abs(east - blockColumn - 0.375)).toBeLessThan(0.501);
  }
  expect([Math.min(...quarters) >= 2, Math.max(...quarters) <= 5], String(quarters)).toEqual([true, true]);
});
