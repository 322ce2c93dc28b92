import { Readable } from "node:stream";
import { expect, test } from "vitest";
import { gridShift, runPasses, scoreGrids } from "../../bench/accuracy/measure.js";
import { scoreSea, simulatedSea, withBlunders } from "../../bench/accuracy/seas.js";
import { caps, collocate, edit, sort } from "../../dist/index.js";

// Half the usual passes keep these quick. `npm run accuracy` has the full size, and more seeds.
const SEA = { seed: 2, passes: 70 };
const home = await scoreSea(SEA);

function expectHonest({ z }) {
  expect(Math.abs(z - 1)).toBeLessThan(0.35);
}

test("grids and biases have honest errors, and cross-validation says so without the truth", () => {
  const { validation } = home.result.grids;
  for (const score of [home.geoid, home.gravity, home.bias, validation]) expectHonest(score);
  expect(validation.samples).toBeGreaterThan(100);
  expect(validation.rmsMetres).toBeLessThan(0.7 * validation.referenceRmsMetres);
});

test.each([
  { centre: "0/43", level: -28 },
  { centre: "180/80", level: 3800 },
])("a sea moved to %o scores as it does at home", async (move) => {
  const moved = await scoreSea({ ...SEA, ...move });
  // The nodes fall elsewhere on the moved sea.
  for (const name of ["geoid", "gravity"]) expect(Math.abs(moved[name].std / home[name].std - 1)).toBeLessThan(0.15);
});

test("blunders, alone and in runs of 100, move the geoid by under 2 cm rms and 15 cm anywhere on water", async () => {
  const { passes, grid, truth } = await simulatedSea({ seed: 2, spikeShare: 0 });
  const clean = await runPasses(passes, grid);
  for (const scattered of [false, true]) {
    const { grids } = await runPasses(withBlunders(passes, 1, scattered), grid);
    const { rms, worst } = gridShift(grids.geoid, clean.grids.geoid, truth);
    expect(rms).toBeLessThan(0.02);
    expect(worst).toBeLessThan(0.15);
  }
});

test("tilts are found unasked, within their errors", async () => {
  const { result, tilt } = await scoreSea({ ...SEA, tiltSigma: 1 }, { grid: false });
  expect([home.result.solution.statistics.tilted, result.solution.statistics.tilted]).toEqual([false, true]);
  expectHonest(tilt);
});

test("a level that changes by metres is followed within its errors", async () => {
  // A smooth curve has few degrees of freedom, so its z needs several seas.
  const scores = [];
  for (const seed of [1, 2, 3, 4])
    scores.push((await scoreSea({ ...SEA, seed, levelAmplitude: 2, biasSigma: 0.05 }, { grid: false })).level);
  for (const { std } of scores) expect(std).toBeLessThan(0.04);
  expectHonest({ z: Math.hypot(...scores.map(({ z }) => z)) / 2 });
});

test("precise orbits give as good a geoid as with no adjustment", async () => {
  const { passes, grid, truth } = await simulatedSea({ ...SEA, biasSigma: 0.01 });
  const { grids, covariance } = await runPasses(passes, grid);
  const stages = [edit(), caps({ ...grid, covariance }), sort(), collocate({ covariance, threads: 1 })];
  const [plain] = await stages.reduce((stream, stage) => stream.pipe(stage), Readable.from(passes)).toArray();
  expect(scoreGrids(grids, truth).geoid.std).toBeLessThan(1.03 * scoreGrids(plain, truth).geoid.std);
});
