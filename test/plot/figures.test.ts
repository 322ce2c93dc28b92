import { Readable } from "node:stream";
import { text } from "node:stream/consumers";
import { expect, test } from "vitest";
import { consistentJordan, jordanTable, tableDistances } from "../../src/collocation/covariance-model/jordan.js";
import { NO_REFERENCE } from "../../src/geodesy/reference.js";
import { adjust, cross, plotCrossovers, plotProfiles, plotTracks } from "../../src/index.js";
import { Random } from "../../src/numerics/random.js";
import { timeAxis } from "../../src/plot/axes.js";
import { ResidualSketch } from "../../src/plot/covariance.js";
import { RandomSubset, rankOf } from "../../src/plot/random-subset.js";
import { collect, crossingPasses, makePass, shuffled } from "../support/passes.js";

const through = (items, stage) => Readable.from(items).pipe(stage);

test("a random subset is the same in any order, and of bounded size", () => {
  const drawn = (numbers) => {
    const subset = new RandomSubset(50);
    for (const number of numbers) if (subset.wants(rankOf(number, 0))) subset.add(rankOf(number, 0), number);
    return subset.items();
  };
  const numbers = [...Array(5000).keys()];
  expect(drawn(shuffled(numbers, new Random(1)))).toEqual(
    numbers.sort((a, b) => rankOf(a, 0) - rankOf(b, 0)).slice(0, 50),
  );
});

test("a track in GeoJSON is cut at 180° and at a gap, and leaves out rejected samples", async () => {
  const pass = makePass({ from: [178.5, 0], to: [183.5, 5], count: 6, start: 0 });
  pass.timeSeconds.set([100, 101], 4);
  pass.rejection[5] = 2;
  const { features } = JSON.parse(await text(through([pass], plotTracks({ to: "geojson" }))));
  expect(features[0].properties).toMatchObject({
    mission: "test",
    pass: 1,
    samples: 5,
    start: "1970-01-01T00:00:00.000Z",
  });
  expect(features[0].geometry.coordinates.map((line) => line.join(" "))).toEqual([
    "178.5,0 179.5,1 180,1.5",
    "-180,1.5 -179.5,2 -178.5,3",
    "-177.5,4 -177.5,4",
  ]);
});

test("names and titles stay text in SVG", async () => {
  for (const plot of [plotTracks, plotProfiles]) {
    const svg = await text(through([makePass({ mission: '<b x="1">&\x01' })], plot({ title: "</svg><i>" })));
    expect(svg).toContain("&#60;b x=&#34;1&#34;&#62;&#38; ");
    expect(svg).not.toMatch(/<b |<i>/);
  }
});

test("profiles come a page at a time, and a blunder or a missing height breaks no panel", async () => {
  const passes = crossingPasses({ count: 7 });
  passes[12].heightMetres.set([500, Number.NaN]);
  passes[12].rejection.set([2, 1]);
  passes[13] = makePass({ count: 1, number: 14, height: () => Number.NaN, rejection: Uint8Array.of(1) });
  const svg = await text(through(passes, plotProfiles({ page: 2 })));
  expect(svg.match(/test\/0\/\d+/g)).toEqual(["test/0/13", "test/0/14"]);
  expect(svg).toContain(">0.10<");
  expect(svg).not.toMatch(/NaN|Infinity/);
  await expect(text(through(passes, plotProfiles({ page: 3 })))).rejects.toThrow("the 14 passes end on page 2");
});

test("crossovers of biased passes show the bias before adjustment and nothing after", async () => {
  const passes = crossingPasses({ fields: (index) => ({ height: () => 3 * (index % 2), sigma: 0.001 }) });
  const crossings = await collect(through(passes, cross()));
  const [solution] = await collect(through(crossings, adjust({ reference: "none" })));
  const svg = await text(through(crossings, plotCrossovers({ solution })));
  expect(svg).toContain("Before adjustment: rms 3.00 m");
  expect(svg).toMatch(/After adjustment: rms 0\.\d cm/);
  const partial = { ...solution, biases: solution.biases.slice(0, 3) };
  await expect(text(through(crossings, plotCrossovers({ solution: partial })))).rejects.toThrow("not in the solution");
});

test("the covariance along track of a wave in noise is half its squared height times a cosine", () => {
  const [sketch, random] = [new ResidualSketch(), new Random(3)];
  for (let number = 0; number < 50; number++) {
    const phase = random.uniform(0, 2 * Math.PI);
    const height = (_, latitude) => 7 + 2 * Math.sin(2 * Math.PI * latitude + phase) + 0.5 * random.normal();
    sketch.add(makePass({ from: [0, 0], to: [0, 20], count: 400, number, height }), NO_REFERENCE);
  }
  const model = consistentJordan(1, 0.15);
  const points = sketch.covariances(jordanTable(model, tableDistances(model)));
  expect(points.length).toBeGreaterThan(25);
  for (const [degrees, covariance] of points)
    expect(Math.abs(covariance - 2 * Math.cos(2 * Math.PI * degrees))).toBeLessThan(0.08);
});

test("a time axis has round dates at any span", () => {
  const labels = (from, to) =>
    timeAxis([Date.parse(from) / 1000, Date.parse(to) / 1000], 4).ticks.map(({ label }) => label);
  expect(labels("1992-09-01", "2025-01-01")).toEqual(["2000", "2010", "2020"]);
  expect(labels("2015-02-10", "2015-12-20")).toEqual(["2015-04", "2015-07", "2015-10"]);
  expect(labels("2015-02-09T12:00Z", "2015-02-12T06:00Z")).toEqual(["2015-02-10", "2015-02-11", "2015-02-12"]);
  expect(labels("2015-02-10T10:30Z", "2015-02-10T12:30Z")).toEqual(["02-10 11:00", "02-10 12:00"]);
});
