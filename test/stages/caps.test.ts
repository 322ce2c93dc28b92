import { describe, expect, it } from "vitest";
import { Tally } from "../../src/common/tally.js";
import { gridLayout } from "../../src/model/grid.js";
import { parseRegion, regionContains } from "../../src/model/region.js";
import { Random } from "../../src/numerics/random.js";
import { capLayout, dealSamples } from "../../src/stages/caps/caps.js";
import { Coverage, roundedOut } from "../../src/stages/passes/coverage.js";
import { dotProduct, placesOf, RADIANS, vectorOf } from "../support/answers.js";
import { collect, makePass, streamOf } from "../support/passes.js";

const layoutOf = (region, spacing, options) => capLayout(gridLayout(parseRegion(region), spacing), options);
const deal = (passes, layout, tally = new Tally()) => collect(dealSamples(streamOf(passes), layout, tally));

describe.each([
  ["30/34/42/45", 0.25, 0.75],
  ["-2/2/-1/1", 0.25, 0.1],
  ["177/-177/-62/-58", 0.5, 1],
  ["0/20/78/83", 0.5, 3],
  ["-30/-10/-83/-78", 0.5, 3],
  ["0/360/84/90", 3, 3],
])("caps over %s", (text, spacing, cap) => {
  it.each([1, 5])(
    "gives blocks of %i every sample within the cap of a node, once, and none far away",
    async (block) => {
      const [random, region, tally] = [new Random(block), parseRegion(text), new Tally()];
      const layout = layoutOf(text, spacing, { cap, block });
      const pass = makePass({ count: 1000, start: 0 });
      const margin = (1.3 * cap) / Math.cos(region.south * RADIANS);
      for (let row = 0; row < 1000; row++) {
        const east = (random.uniform(region.west - margin, region.east + margin) + 360) % 360;
        pass.longitudeDegrees[row] = east > 180 && row % 2 ? east - 360 : east;
        pass.latitudeDegrees[row] = random.uniform(region.south - 1.3 * cap, Math.min(90, region.north + 1.3 * cap));
      }
      const lines = await deal([pass], layout, tally);
      const dealt = lines.flatMap((line) =>
        Array.from(line.timeSeconds, (row) => `${line.blockRow} ${line.blockColumn} ${row}`),
      );
      const vectors = placesOf(pass).map((place) => vectorOf(...place));
      const within = (degrees) => {
        const [keys, cosine] = [new Set(), Math.cos(degrees * RADIANS)];
        for (let node = 0; node < layout.grid.rows * layout.grid.columns; node++) {
          const [row, column] = [Math.floor(node / layout.grid.columns), node % layout.grid.columns];
          const centre = vectorOf(region.west + column * spacing, region.south + row * spacing);
          for (let sample = 0; sample < vectors.length; sample++)
            if (dotProduct(centre, vectors[sample]) >= cosine)
              keys.add(`${Math.floor(row / block)} ${Math.floor(column / block)} ${sample}`);
        }
        return keys;
      };
      const [found, allowed] = [new Set(dealt), within(cap + (block === 1 ? 1e-9 : spacing))];
      expect(found.size).toBe(dealt.length);
      expect([...within(cap)].filter((key) => !found.has(key))).toEqual([]);
      expect(dealt.filter((key) => !allowed.has(key))).toEqual([]);
      expect(tally.counts.samplesOut + tally.rejected["beyond every cap"]).toBe(1000);
    },
  );
});

describe("caps", () => {
  const layout = layoutOf("30/33/42/45", 1, { block: 4 });

  it("deals all the good samples of a pass too long for one line", async () => {
    const pass = makePass({ count: 10_000 });
    pass.rejection[0] = 1;
    const lines = await deal([pass], layout);
    expect(lines.flatMap((line) => [...line.timeSeconds])).toEqual([...pass.timeSeconds.slice(1)]);
  });

  it("refuses a region that no sample is near, and anomalies", async () => {
    await expect(deal([makePass({ from: [0, 0], to: [1, 1] })], layout)).rejects.toThrow(
      /none of the 60.*30\/33\/42\/45/,
    );
    await expect(deal([makePass({ anomaly: true })], layout)).rejects.toThrow(/anomalies/);
  });
});

describe("coverage", () => {
  function regionOf(...passes) {
    const coverage = new Coverage();
    for (const pass of passes) coverage.add(pass);
    const bounds = coverage.bounds();
    return bounds && roundedOut(bounds, 0.25);
  }

  it.each([
    ["a sea", [[30.1, 32.9]], 30, 33],
    ["a sea given east of 180°", [[335.1, 348.9]], -25, -11],
    [
      "both sides of 0°",
      [
        [358.1, 359.9],
        [0, 1.9],
      ],
      -2,
      2,
    ],
    [
      "both sides of 180°",
      [
        [178.1, 180],
        [-180, -178.1],
      ],
      178,
      182,
    ],
    [
      "two seas",
      [
        [30.1, 32.9],
        [50.1, 52.9],
      ],
      30,
      53,
    ],
    ["one meridian", [[30.1, 30.1]], 30, 30.25],
  ])("is the smallest region that holds %s", (_, spans, west, east) => {
    const passes = spans.map(([from, to]) => makePass({ from: [from, -1.1], to: [to, 2.1] }));
    expect(regionOf(...passes)).toEqual({ west, east, south: -1.25, north: 2.25 });
  });

  it("holds a whole globe within 360° and the poles", () => {
    const pass = makePass({ from: [0, -90], to: [359.99, 90], count: 5000 });
    const region = regionOf(pass);
    expect(region).toMatchObject({ east: region.west + 360, south: -90, north: 90 });
    expect(placesOf(pass).every((place) => regionContains(region, ...place))).toBe(true);
  });

  it("is nothing without good samples", () => {
    expect(regionOf(makePass({ rejection: new Uint8Array(60).fill(1) }))).toBeUndefined();
  });
});
