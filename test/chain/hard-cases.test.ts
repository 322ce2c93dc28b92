import { expect, test } from "vitest";
import { gridShift, runPasses, scoreGrids, scoreMisses, truthOn } from "../../bench/accuracy/measure.js";
import { Random } from "../../src/numerics/random.js";
import { fly, lattice, massField, randomMasses, rootedMass } from "../support/tracks.js";

const ground = massField(randomMasses(1));
const SQUARE = { region: "9/11/-1.5/1.5", spacing: 0.125 };

/** Runs the passes, and scores the grids against `field` and each level against its pass's offset. */
async function solve(passes, options = {}, field = ground) {
  const result = await runPasses(passes, { reference: "none", ...options });
  const offsetOf = ({ cycle, number }) => passes.find((pass) => pass.cycle === cycle && pass.number === number).offset;
  const { grids, levels, tallies } = result;
  const left = ["edit", "apply"].flatMap((stage) => Object.values(tallies[stage].rejected));
  return {
    ...result,
    ...(grids && scoreGrids(grids, truthOn(grids.geoid.layout, field))),
    rejected: left.reduce((total, count) => total + count, 0),
    level: scoreMisses(
      levels.map(({ track, levelMetres }) => levelMetres - offsetOf(track)),
      levels.map(({ levelErrorMetres }) => levelErrorMetres),
    ),
  };
}

const thrice = (field = ground) => fly(lattice(10, 1.5), field, { cycles: 3 });
const clean = await solve(thrice(), SQUARE);

test("300 passes on four tracks give levels to 2 cm, and predict each other within their errors", async () => {
  const passes = fly(lattice(2, 0.6), ground, { cycles: 75, orbit: 0.03, level: (years) => Math.sin(6.28 * years) });
  const { level, geoid, grids } = await solve(passes, { region: "9.5/10.5/-0.5/0.5", spacing: 0.125 });
  expect(level.std).toBeLessThan(0.02);
  expect(geoid.std).toBeLessThan(0.04);
  expect(Math.abs(grids.validation.z - 1)).toBeLessThan(0.2);
});

test("100,000 samples in one cap, with 10 cm of noise, give the geoid to 1 cm and say so", async () => {
  const passes = fly(lattice(5, 0.5), ground, { cycles: 28, hertz: 20, noise: 0.1, orbit: 0.03 });
  const { grids, tallies } = await solve(passes, { region: "9.3/10.7/-0.5/0.5", spacing: 0.1 });
  const among = ({ longitudeDegrees }) => Math.abs(longitudeDegrees - 10) < 0.41;
  const { geoid } = scoreGrids(grids, truthOn(grids.geoid.layout, ground).filter(among));
  expect(tallies.caps.counts.samplesOut).toBeGreaterThan(100_000);
  expect(geoid.std).toBeLessThan(0.01);
  expect(Math.abs(geoid.z - 1)).toBeLessThan(0.4);
});

test("unconnected groups are tied by the reference, with errors that allow for it", async () => {
  const wide = massField(randomMasses(4, 5, 400));
  const tracks = [7, 10, 13].flatMap((middle) => lattice(4, 0.8, middle));
  const { geoid, solution } = await solve(fly(tracks, wide, { orbit: 1 }), { region: "6/14/-0.75/0.75" }, wide);
  expect(new Set(solution.biases.map(({ group }) => group)).size).toBe(3);
  expect(geoid.std).toBeLessThan(0.15);
  expect(Math.abs(geoid.z - 1)).toBeLessThan(0.5);
});

test.each([
  [2, 0.07],
  [3, 0.13],
  [7, 0.4],
])("a lake with %d samples a pass, and land echoes in some, gives levels and says why no grid", async (_, length) => {
  const track = [
    [10, 0],
    [10, length],
  ];
  const passes = fly([track], ground, { cycles: 80, orbit: 0.02, level: (years) => 3800 + 2 * Math.sin(2 * years) });
  for (let pass = 0; pass < passes.length; pass += 8) passes[pass].heightMetres[0] += 4 + pass / 10;
  const { levels, level, noGrid } = await solve(passes);
  expect(noGrid).toMatch(/only one ground track/);
  expect(levels.length).toBeGreaterThanOrEqual(70);
  expect(level.worst).toBeLessThan(0.12);
  expect(level.z).toBeLessThan(1.3);
});

test("land echoes at both ends of the passes do not reach the grid", async () => {
  const [passes, random] = [thrice(), new Random(1)];
  for (const { heightMetres } of passes) {
    for (const end of [0, heightMetres.length - 1]) {
      for (let step = Math.floor(random.uniform(0, 5)) - 1; step >= 0; step--)
        heightMetres[Math.abs(end - step)] += random.uniform(1, 40);
    }
  }
  expect((await solve(passes, SQUARE)).geoid.std).toBeLessThan(1.3 * clean.geoid.std);
});

test.each([
  ["seamount of 2.5 m", rootedMass(10, 0, 2.5, 0.12)],
  ["trench of 7 m", Array.from({ length: 41 }, (_, step) => rootedMass(8 + step / 10, 0.1, -1.3, 0.2)).flat()],
])("a %s on which the passes agree is kept", async (_, masses) => {
  const field = massField([...randomMasses(1), ...masses]);
  const { rejected, geoid } = await solve(thrice(field), SQUARE, field);
  expect(rejected).toBeLessThan(clean.rejected + 10);
  expect(geoid.std).toBeLessThan(0.06);
});

test("a smooth run of 60 cm blunders, which only the other passes can show, is rejected", async () => {
  const passes = thrice();
  for (let row = 15; row < 30; row++) passes[9].heightMetres[row] += 0.6 * Math.min(1, (row - 14) / 2, (30 - row) / 2);
  const { grids, tallies } = await solve(passes, SQUARE);
  expect(tallies.apply.rejected["disagrees with other passes"]).toBeGreaterThanOrEqual(13);
  expect(gridShift(grids.geoid, clean.grids.geoid).worst).toBeLessThan(0.06);
});

test("two crossings 1 km apart that disagree by 30 cm give no wild tilt", async () => {
  const [rising, falling] = lattice(1, 1);
  const passes = fly([rising, falling, falling], ground, { orbit: 0 });
  passes[2].longitudeDegrees.set(passes[1].longitudeDegrees.map((longitude) => longitude + 0.009));
  for (let row = 0; row < passes[2].heightMetres.length; row++) passes[2].heightMetres[row] += 0.3;
  const { solution } = await solve(passes, { tilt: true, grid: false });
  // Undamped, the rising pass could take 30 cm in 0.2 s.
  for (const { tiltMetresPerSecond } of solution.biases) expect(Math.abs(tiltMetresPerSecond)).toBeLessThan(0.002);
});
