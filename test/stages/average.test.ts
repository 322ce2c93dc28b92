import { expect, test } from "vitest";
import { Tally } from "../../src/common/tally.js";
import { gridLayout } from "../../src/model/grid.js";
import { averagePasses } from "../../src/stages/average.js";
import { countWithinCaps } from "../../src/stages/caps/caps.js";
import { degreesBetween } from "../support/answers.js";
import { makePass, streamOf } from "../support/passes.js";

const layout = gridLayout({ west: 179, east: 181, south: 59, north: 61 }, 1);
const sample = (place, height) => makePass({ from: place, count: 1, height: () => height, sigma: 0.1 });
const average = (passes, tally = new Tally(), nodes = layout) => averagePasses(streamOf(passes), nodes, tally);

test("weights go by distance on the sphere, across 180°", async () => {
  // At 60° north, 0.2° of longitude is as far as 0.1° of latitude, and a quarter of the weight goes to twice that.
  const { geoid, counts } = await average([sample([-179.8, 60], 1), sample([180, 60.1], 2), sample([180, 59.8], 6)]);
  expect(geoid.values[4]).toBeCloseTo((1 + 2 + 6 / 4) / 2.25, 5);
  // The heights' standard deviation is √7.
  expect(geoid.errors[4]).toBeCloseTo(Math.sqrt(7 * (2 + 1 / 16)) / 2.25, 5);
  expect([...counts.values]).toEqual([0, 0, 0, 0, 3, 0, 0, 0, 0]);
  expect(geoid.values.filter(Number.isNaN)).toHaveLength(8);
});

test("samples on a node share it, and their noise averages down", async () => {
  const { geoid } = await average([sample([180, 60], 3800), sample([180, 60], 3800.02), sample([180.3, 60], 3800.1)]);
  expect(geoid.values[4]).toBeCloseTo(3800.01, 9);
  expect(geoid.errors[4]).toBeCloseTo(0.1 / Math.SQRT2, 9);
});

test("samples beyond the grid, and rejected ones, are counted and not used", async () => {
  const tally = new Tally();
  const rejected = { ...sample([179, 59], 9), rejection: Uint8Array.of(2) };
  const { geoid } = await average([sample([178.6, 59], 1), sample([178.4, 59], 5), rejected], tally);
  expect(geoid.values[0]).toBeCloseTo(1, 12);
  expect(tally.rejected).toEqual({ "outside the grid": 1, "rejected earlier": 1 });
  await expect(average([sample([0, 0], 1)])).rejects.toThrow(/none of the 1 samples is in the region/);
});

test("both ends of a global grid have the same value", async () => {
  const globe = gridLayout({ west: 0, east: 360, south: 0, north: 30 }, 30);
  const { geoid } = await average([sample([359, 0], 1), sample([1, 0], 3)], new Tally(), globe);
  for (const node of [0, 12]) expect(geoid.values[node]).toBeCloseTo(2, 9);
});

test("the count map has each node's own cap, whatever the block", () => {
  const grid = gridLayout({ west: 179, east: 182, south: 59, north: 61 }, 0.25);
  const pass = makePass({ from: [178.03, 58.51], to: [182.4, 61.3] });
  const counts = new Float64Array(grid.columns * grid.rows);
  countWithinCaps(pass, { grid, capDegrees: 0.4, blockNodes: 4 }, counts);
  const expected = counts.map((_, node) => {
    const place = [179 + (node % grid.columns) / 4, 59 + Math.floor(node / grid.columns) / 4];
    const isNear = (longitude, row) => degreesBetween(place, [longitude, pass.latitudeDegrees[row]]) <= 0.4;
    return pass.longitudeDegrees.filter(isNear).length;
  });
  expect(Math.max(...expected)).toBeGreaterThan(5);
  expect(counts).toEqual(expected);
});
