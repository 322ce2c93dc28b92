// A sea whose west is smooth and whose east is rough, and the checks and warnings about a covariance.
import { describe, expect, test } from "vitest";
import { runPasses, scoreGrids, truthOn } from "../../bench/accuracy/measure.js";
import { localFactors } from "../../src/collocation/covariance-model/local.js";
import { decodeCovarianceCsv, encodeCovarianceCsv } from "../../src/formats/covariance/csv.js";
import { Random } from "../../src/numerics/random.js";
import { saved } from "../support/grids.js";
import { sourceOf } from "../support/passes.js";
import { fly, lattice, massField, randomMasses, rootedMass } from "../support/tracks.js";

const warningsOf = ({ tallies }) => Object.values(tallies).flatMap(({ warnings }) => warnings);

describe("smooth ground beside rough", async () => {
  const random = new Random(4);
  const seamounts = Array.from({ length: 150 }, () =>
    rootedMass(
      random.uniform(10.2, 12.3),
      random.uniform(-1.9, 1.9),
      0.2 * random.normal(),
      random.uniform(0.08, 0.15),
    ),
  );
  const deep = randomMasses(1, 2, 30).map(([east, north, peak, depth]) => [east, north, peak, 2 * depth]);
  const field = massField([...deep, ...seamounts.flat()]);
  const passes = fly(lattice(26, 1.8), field, { noise: 0.03 });
  const result = await runPasses(passes, { region: "8.6/11.4/-1.2/1.2", spacing: 0.1, reference: "none" });
  const { covariance, grids } = result;

  test("the covariance follows the ground, and the errors are about right in both parts", () => {
    const gravityFactor = (longitude) => {
      const { scale, stretch } = localFactors(covariance.local, longitude, 0);
      return scale / stretch;
    };
    expect(gravityFactor(11.2) / gravityFactor(8.8)).toBeGreaterThan(2);
    const truth = truthOn(grids.gravity.layout, field);
    for (const part of [(east) => east < 9.4, (east) => east > 10.6]) {
      const nodes = truth.filter(({ longitudeDegrees }) => part(longitudeDegrees));
      const { z } = scoreGrids(grids, nodes).gravity;
      expect(z).toBeGreaterThan(0.4);
      expect(z).toBeLessThan(1.5);
    }
  });

  test("a seamount that the covariance does not know raises the errors near it, and only there", async () => {
    const withPeak = massField([...deep, ...seamounts.flat(), ...rootedMass(9, 0, 0.6, 0.08)]);
    const given = {
      region: "8.6/11.4/-1.2/1.2",
      spacing: 0.1,
      reference: "none",
      covariance: saved(encodeCovarianceCsv(covariance)),
    };
    const { errors } = (await runPasses(fly(lattice(26, 1.8), withPeak, { noise: 0.03 }), given)).grids.gravity;
    const ratioAt = (row, column) => errors[29 * row + column] / grids.gravity.errors[29 * row + column];
    expect(ratioAt(12, 4)).toBeGreaterThan(1.5);
    expect(ratioAt(1, 26)).toBeCloseTo(1, 1);
  });

  test("its table comes back whole, and one that lacks a node is refused", async () => {
    const text = encodeCovarianceCsv(covariance);
    const back = await decodeCovarianceCsv(sourceOf(text));
    expect(back.local).toEqual(covariance.local);
    expect(back.spacingDegrees).toBe(covariance.spacingDegrees);
    const cut = String(text).split("\n").toSpliced(2, 1).join("\n");
    await expect(decodeCovarianceCsv(sourceOf(cut))).rejects.toThrow(/line \d+: the local_ columns are not a whole/);
  });

  test("whole tracks and areas are left out, and reported by part of the region", () => {
    expect(new Set(grids.checks.map(({ leftOut }) => leftOut))).toEqual(new Set(["passes", "tracks", "areas"]));
    expect(new Set(grids.checks.map(({ part }) => part)).size).toBeGreaterThan(3);
  });
});

const GRID = { region: "9/11/-1/1", reference: "none" };
const repeats = fly(lattice(4, 1), massField(randomMasses(2)), { cycles: 6 });

test("the gaps between repeat tracks expose a covariance that is too small", async () => {
  const result = await runPasses(repeats, { ...GRID, geoidSigma: 0.04, distance: 0.25 });
  expect(warningsOf(result)).toContainEqual(expect.stringMatching(/stated errors to be about [\d.]+ times too small/));
});

test("a grid much coarser than its data gets a warning that names auto, and auto gets none", async () => {
  const naming = async (spacing) =>
    warningsOf(await runPasses(repeats, { ...GRID, spacing })).filter((text) => text.includes("--spacing auto"));
  expect(await naming(1)).toHaveLength(1);
  expect(await naming("auto")).toEqual([]);
});

test.each([
  ["30m", 0.5],
  ["1200s", 1 / 3],
  ["1/4", 0.25],
])("a spacing of %s is %f°", async (spacing, degrees) => {
  const { grids } = await runPasses(repeats.slice(0, 8), { ...GRID, spacing });
  expect(grids.geoid.layout.latitudeStepDegrees).toBeCloseTo(degrees, 12);
});

test("a covariance that no gravity field could have gets a warning", async () => {
  const ripples = (longitude, latitude) => [0.8 * Math.sin(70 * longitude) * Math.sin(70 * latitude)];
  const passes = fly(lattice(8, 0.2), ripples, { hertz: 20 });
  const result = await runPasses(passes, { reference: "none", spacing: 0.1, findWater: false });
  expect(warningsOf(result)).toContainEqual(expect.stringMatching(/no gravity field varies by \d+ mGal/));
});
