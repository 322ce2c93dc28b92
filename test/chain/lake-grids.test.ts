// A round lake of 40 km under drifting, nearly parallel tracks, whose geoid slopes across them.
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { runPasses, scoreGrids, truthOn } from "../../bench/accuracy/measure.js";
import { Random } from "../../src/numerics/random.js";
import { rootMeanSquare } from "../../src/numerics/statistics.js";
import { scratchFolder } from "../support/scratch.js";
import { fly, massField, rootedMass } from "../support/tracks.js";

const RADIUS_DEGREES = 0.18;
const field = massField([...rootedMass(10.08, 0.03, 0.35, 0.12), ...rootedMass(9.9, -0.05, -0.2, 0.1)]);
const kilometresFromShore = (longitude, latitude) => 111.2 * (RADIUS_DEGREES - Math.hypot(longitude - 10, latitude));

const polygon = join(scratchFolder(), "lake.geojson");
const ring = Array.from({ length: 61 }, (_, step) => (2 * Math.PI * (step % 60)) / 60).map((angle) => [
  10 + RADIUS_DEGREES * Math.cos(angle),
  RADIUS_DEGREES * Math.sin(angle),
]);
writeFileSync(polygon, JSON.stringify({ type: "Polygon", coordinates: [ring] }));

/** A third of the passes climb by up to 2 m at the northern shore. */
function driftingPasses(seed) {
  const random = new Random(seed);
  const tracks = Array.from({ length: 120 }, (_, index) => {
    const [east, north] = [10 + random.uniform(-0.17, 0.17), index % 2 ? -0.2 : 0.2];
    return [
      [east - 0.02, -north],
      [east + 0.02, north],
    ];
  });
  return fly(tracks, field, { hertz: 20, noise: 0.07, orbit: 0.03, seed }).map((pass, index) => {
    const climb = index % 3 === 0 ? random.uniform(0.7, 2) : 0;
    const level = 300 + 0.25 * Math.sin(index / 2.5);
    const heightMetres = pass.heightMetres.map((height, row) => {
      const [longitude, latitude] = [pass.longitudeDegrees[row], pass.latitudeDegrees[row]];
      const rise = latitude > 0 ? climb * Math.exp(-kilometresFromShore(longitude, latitude) / 1.2) : 0;
      return height + level + rise;
    });
    return { ...pass, heightMetres, timeSeconds: pass.timeSeconds.map((seconds) => seconds + 1.2e6 * index) };
  });
}

const lakes = [];
for (const seed of [1, 2, 3, 4]) {
  const result = await runPasses(driftingPasses(seed), { polygon, reference: "none", spacing: "auto" });
  const { geoid } = scoreGrids(result.grids, truthOn(result.grids.geoid.layout, field));
  lakes.push({ ...result, seed, geoid });
}

test.each(lakes)("the geoid holds where a third of the passes climb at one shore (seed $seed)", (lake) => {
  const { grids, tallies, solution, geoid } = lake;
  expect(grids.geoid.layout.latitudeStepDegrees).toBeLessThan(0.03);
  expect(geoid.std).toBeLessThan(0.03);
  expect(geoid.worst).toBeLessThan(0.1);
  expect(tallies.water.rejected["at the shore"]).toBeGreaterThan(50);
  const least = Math.min(...grids.geoid.errors.filter(Number.isFinite));
  expect(least).toBeGreaterThan(solution.statistics.shoreErrorMetres);
});

test("the geoid's stated errors are the size of its true ones", () => {
  // The misses over so small a lake are a few broad patterns, so one lake's z scatters by 0.3 from seed to seed.
  // That of four lakes together scatters by 0.15, and is allowed twice as much.
  const scores = lakes.map(({ geoid }) => geoid.z);
  expect(Math.abs(rootMeanSquare(scores) - 1)).toBeLessThan(0.3);
  expect(Math.min(...scores)).toBeGreaterThan(0.6);
  expect(Math.max(...scores)).toBeLessThan(1.4);
});

test("--shore-margin rejects the samples within that distance of the outline", async () => {
  const passes = driftingPasses(3).slice(0, 20);
  const { tallies } = await runPasses(passes, {
    polygon,
    reference: "none",
    shoreMargin: 3,
    findWater: false,
    grid: false,
  });
  const distances = passes.flatMap(({ longitudeDegrees, latitudeDegrees }) =>
    Array.from(longitudeDegrees, (longitude, row) => kilometresFromShore(longitude, latitudeDegrees[row])),
  );
  const expected = distances.filter((kilometres) => kilometres > 0 && kilometres < 3).length;
  expect(tallies.water.rejected["at the shore"] / expected).toBeCloseTo(1, 0.7);
});
