import { expect, test } from "vitest";
import { simulate as simulateStream } from "../../src/api/simulate.js";
import { insidePolygons } from "../../src/geodesy/polygons.js";
import { NO_REFERENCE } from "../../src/geodesy/reference.js";
import { arcDegrees, METRES_PER_DEGREE } from "../../src/geodesy/sphere.js";
import { Random } from "../../src/numerics/random.js";
import { parseOptions } from "../../src/stages/options/schema.js";
import { buryMasses } from "../../src/stages/simulate/masses.js";
import { movingWater } from "../../src/stages/simulate/moving-water.js";
import { simulateOptions } from "../../src/stages/simulate/options.js";
import { MISSIONS, OrbitTrack, passSeconds } from "../../src/stages/simulate/orbits.js";
import { SEAS } from "../../src/stages/simulate/seas.js";
import { setScene } from "../../src/stages/simulate/simulate.js";
import { randomStream } from "../../src/stages/simulate/streams.js";

const DAY = 86400;
const sceneOf = (options) => setScene(parseOptions(simulateOptions, options));
const passesOf = (options) => [...sceneOf(options).over(NO_REFERENCE).passes()];
const partsOf = (options) => passesOf(options).flatMap(({ parts }) => parts);
const mean = (values) => values.reduce((sum, value) => sum + value, 0) / values.length;
const rms = (values) => Math.sqrt(mean(values.map((value) => value * value)));
const median = (values) => [...values].sort((a, b) => a - b)[values.length >> 1];
const insideOf = ({
  geometry: {
    coordinates: [ring],
  },
}) =>
  insidePolygons([
    [
      {
        longitudeDegrees: Float64Array.from(ring, (at) => at[0]),
        latitudeDegrees: Float64Array.from(ring, (at) => at[1]),
      },
    ],
  ]);

test.each([
  ["jason-3", 112.43, 315.2, 66.04],
  ["sentinel-3a", 100.99, 104, 81.35],
  ["saral", 100.6, 79.9, 81.45],
  ["cryosat-2", 99.23, 7.5, 87.97],
])("%s takes %f minutes, has tracks %f km apart, and turns at %f°", (name, minutes, kilometres, turn) => {
  const mission = MISSIONS.find((known) => known.name === name);
  const half = passSeconds(mission) / 2;
  expect((4 * half) / 60).toBeCloseTo(minutes, 1);
  const [first, second] = [1, 2].map((number) => new OrbitTrack(mission, number));
  expect(first.latitudeAt(half)).toBeCloseTo(turn, 6);
  expect(first.longitudeAt(half - 1e-4, 0)).toBeCloseTo(second.longitudeAt(1e-4 - half, 0), 2);
  const nodes = Array.from({ length: mission.revolutions }, (_, turn) =>
    new OrbitTrack(mission, 2 * turn + 1).longitudeAt(0, 0),
  ).sort((a, b) => a - b);
  const gaps = nodes.slice(1).map((node, before) => ((node - nodes[before]) * METRES_PER_DEGREE) / 1000);
  for (const gap of [Math.min(...gaps), Math.max(...gaps)]) expect(gap).toBeCloseTo(kilometres, 1);
});

test("a pass comes back after one cycle, and its heights are the geoid, the level, the offset and noise", () => {
  const passes = passesOf({
    missions: "saral",
    years: 0.3,
    spikeShare: 0,
    biasSigma: 0,
    levelAmplitude: 1,
    levelTrend: 2,
  });
  const [first, again] = passes.map(({ pass }) => pass).filter(({ number }) => number === passes[0].pass.number);
  expect([first.cycle, again.cycle]).toEqual([1, 2]);
  expect(Math.abs(again.timeSeconds[0] - first.timeSeconds[0] - 35 * DAY)).toBeLessThan(3);
  const field = buryMasses(SEAS.black, randomStream(1, "masses"));
  const surface = field.geoidSurface(SEAS.black.region);
  const misses = passes.flatMap(({ pass }) =>
    Array.from(pass.heightMetres, (height, row) => {
      const years = (pass.timeSeconds[row] - Date.UTC(2020, 0, 1) / 1000) / (365.25 * DAY);
      const at = [pass.longitudeDegrees[row], pass.latitudeDegrees[row]];
      const geoid = field.geoidMetres(...at);
      if (row % 20 === 0) expect(Math.abs(surface(...at) - geoid)).toBeLessThan(1e-4);
      return height - geoid - Math.sin(2 * Math.PI * years) - 2 * years + 0.09;
    }),
  );
  expect(mean(misses)).toBeCloseTo(0, 3);
  expect(rms(misses)).toBeCloseTo(0.015, 3);
});

test("missions in relay overlap by the days asked for, over a moved sea too", () => {
  const options = { missions: "sentinel-3a,jason-3", years: 0.5, relay: 40, centre: "180/-20", movingWater: 0.05 };
  const passes = passesOf(options).map(({ pass }) => pass);
  const days = (name) => passes.filter(({ mission }) => mission === name).map((pass) => pass.timeSeconds[0] / DAY);
  const overlap = days("sentinel-3a").at(-1) - days("jason-3")[0];
  expect(overlap).toBeGreaterThan(36);
  expect(overlap).toBeLessThan(40);
  const inside = insideOf(sceneOf(options).outlines().features[0]);
  const wet = passes.flatMap((pass) =>
    Array.from(pass.longitudeDegrees, (lon, row) => inside(lon, pass.latitudeDegrees[row])),
  );
  expect(mean(wet)).toBeGreaterThan(0.999);
  expect(passes.every((pass) => pass.heightMetres.every(Number.isFinite))).toBe(true);
});

test("eddies have the rms asked for, and a correlation of 1/e at 35 km", () => {
  const [water, random] = [movingWater({ west: -1, east: 1, south: -1, north: 1 }, 0.05, 1), new Random(1)];
  const pairs = Array.from({ length: 3000 }, (_, draw) => {
    const [at, lon, lat] = [water(draw * 17 * DAY), random.uniform(-0.3, 0), random.uniform(-0.3, 0.3)];
    return [at(lon, lat), at(lon + 35_000 / METRES_PER_DEGREE, lat)];
  });
  expect(rms(pairs.flat()) / 0.05).toBeCloseTo(1, 1);
  expect(mean(pairs.map(([a, b]) => a * b)) / 0.05 ** 2).toBeCloseTo(Math.exp(-1), 1);
});

const LAKES = { lakes: 60, years: 1 };
const parts = partsOf(LAKES);

test("each lake is crossed by a repeat track, and its samples lie on the true level unless the pass is lost", () => {
  const scene = sceneOf(LAKES);
  const levels = new Map(
    [...scene.levels()].map((day) => [`${day.name} ${Math.floor(day.timeSeconds / DAY)}`, day.levelMetres]),
  );
  const [misses, ashore] = [[], []];
  for (const feature of scene.outlines().features) {
    const [inside, visits] = [insideOf(feature), new Map()];
    for (const { pass, lost, biasMetres } of parts.filter(({ lake }) => lake === feature.properties.name)) {
      const level = levels.get(`${feature.properties.name} ${Math.floor(pass.timeSeconds[0] / DAY)}`);
      const above = Array.from(pass.heightMetres, (height) => height - level - biasMetres);
      const wet = above.map((_, row) => inside(pass.longitudeDegrees[row], pass.latitudeDegrees[row]));
      if (lost && above.length > 4) expect(median(above)).toBeGreaterThan(4);
      if (!lost) for (const [row, miss] of above.entries()) (wet[row] ? misses : ashore).push(Math.abs(miss));
      const track = `${pass.mission}/${pass.number}`;
      if (wet.includes(true)) visits.set(track, (visits.get(track) ?? 0) + 1);
    }
    expect(Math.max(...visits.values())).toBeGreaterThan(4);
  }
  expect(median(misses)).toBeLessThan(0.09);
  expect(median(ashore)).toBeGreaterThan(1);
  expect(Math.abs(mean(parts.map(({ lost }) => lost)) - 1 / 12)).toBeLessThan(0.015);
});

test("lakes are 2 to 80 km long and mostly small, and a pass over several is in time order at 20 Hz", () => {
  const lengths = sceneOf(LAKES)
    .outlines()
    .features.map(
      ({
        geometry: {
          coordinates: [ring],
        },
      }) => (Math.max(...ring.flatMap((a) => ring.map((b) => arcDegrees(...a, ...b)))) * METRES_PER_DEGREE) / 1000,
    );
  expect(lengths[0]).toBeCloseTo(25, 0);
  expect(lengths.filter((length) => length < 1.99 || length > 80.5)).toEqual([]);
  expect(median(lengths)).toBeLessThan(10);
  const several = passesOf(LAKES).filter((row) => row.parts.length > 1);
  const steps = several.flatMap(({ pass: { timeSeconds } }) =>
    Array.from(timeSeconds.slice(1), (time, row) => time - timeSeconds[row]),
  );
  expect(steps.filter((step) => step < 0.0499)).toEqual([]);
  expect(median(steps)).toBeCloseTo(0.05, 5);
});

test("fewer lakes are the first of more, with the same samples, and another seed gives others", () => {
  const samplesOf = (rows) =>
    rows.map(({ pass }) => [pass.timeSeconds, pass.longitudeDegrees, pass.heightMetres].join());
  const few = samplesOf(partsOf({ ...LAKES, lakes: 3 }));
  expect(few).toEqual(samplesOf(parts.filter(({ lake }) => lake <= "lake-0003")));
  expect(few).not.toEqual(samplesOf(partsOf({ ...LAKES, lakes: 3, seed: 2 })));
});

test("the library gives the outlines and levels beside the passes", async () => {
  const stream = simulateStream({ lakes: 1, years: 1, reference: "none", level: 7, levelAmplitude: 0, levelTrend: 0 });
  expect(stream.outlines().features.map(({ properties }) => properties.name)).toEqual(["lake-0001"]);
  const levels = [...stream.levels()].map(({ levelMetres }) => levelMetres);
  expect(levels).toHaveLength(366);
  expect(levels[0]).toBeCloseTo(7, 6);
  expect(Math.max(...levels)).toBeGreaterThan(8);
  const missions = new Set((await stream.toArray()).map(({ mission }) => mission));
  expect([...missions].sort()).toEqual(["cryosat-2", "jason-3", "saral", "sentinel-3a"]);
});

test.each([
  [{ years: 2 }, "--years goes with --missions"],
  [{ missions: "saral", passes: 9 }, "give --years"],
  [{ missions: "saral,saral" }, "each once"],
  [{ missions: "topex" }, "expected some of jason-3"],
  [{ lakes: 2, sea: "black" }, "--sea is for a sea"],
  [{ missions: "jason-3", centre: "0/80" }, "jason-3 does not fly"],
])("%j is refused", (options, message) => {
  expect(() => passesOf(options)).toThrow(message);
});

const [START, YEAR] = [Date.UTC(2020, 0, 1) / 1000, 365.25 * DAY];
const LAKE = { lakes: 1, missions: "jason-3,sentinel-3a", years: 2 };
const levelsOf = (options) => [...sceneOf(options).levels()].map(({ levelMetres }) => levelMetres);

test("a reservoir falls by half to all of its depth each year, partly in days, and fills in weeks", () => {
  const [natural, drawn] = [undefined, 40].map((reservoir) => levelsOf({ ...LAKE, years: 12, reservoir }));
  const falls = natural.map((level, day) => level - drawn[day]);
  expect(Math.min(...falls)).toBe(0);
  const starts = [...falls.keys()].filter((day) => falls[day] === 0 && falls[day + 1] > 0);
  expect(starts).toHaveLength(12);
  const depths = starts.slice(1).map((end, year) => {
    expect(Math.abs(end - starts[year] - 365.25)).toBeLessThan(1);
    const days = falls.slice(starts[year], end);
    const steps = days.slice(1).map((fall, day) => fall - days[day]);
    const depth = Math.max(...days);
    for (const [value, least, most] of [
      [depth, 20, 40],
      [depth / 2 / steps[1], 150, 250],
      [depth / 2 / Math.max(...steps), 5, 20],
      [depth / -Math.min(...steps), 15, 45],
    ]) {
      expect(value).toBeGreaterThan(least);
      expect(value).toBeLessThan(most);
    }
    return depth;
  });
  expect(new Set(depths).size).toBe(11);
});

test("a reservoir moves the heights, the answers and the daily levels alike", () => {
  const options = [LAKE, { ...LAKE, reservoir: 40 }];
  const [[natural, drawn], [naturalDays, drawnDays]] = [options.map(partsOf), options.map(levelsOf)];
  for (const [index, { pass, levelMetres }] of drawn.entries()) {
    const change = levelMetres - natural[index].levelMetres;
    const misses = pass.heightMetres.map((height, row) => height - natural[index].pass.heightMetres[row] - change);
    expect(rms(misses)).toBeLessThan(1e-9);
    // The level is straight between two noons, but for a corner, which is at most a quarter of 4 m a day.
    const noons = Math.max(0, (pass.timeSeconds[0] - START) / DAY - 0.5);
    const [before, after] = [Math.floor(noons), Math.ceil(noons)].map((day) => drawnDays[day] - naturalDays[day]);
    expect(Math.abs(before + (noons % 1) * (after - before) - change)).toBeLessThan(1);
  }
  expect(rms(drawn.map(({ levelMetres }, index) => levelMetres - natural[index].levelMetres))).toBeGreaterThan(5);
});

test("a wrong reference tilts the heights about a parallel through the lake, and leaves the levels", () => {
  const options = [LAKE, { ...LAKE, geoidSlope: 0.05 }];
  const [level, tilted] = options.map(partsOf);
  const pivots = tilted.flatMap(({ pass }, index) =>
    Array.from(pass.latitudeDegrees, (latitude, row) => {
      const kilometres = (pass.heightMetres[row] - level[index].pass.heightMetres[row]) / 0.05;
      return latitude - kilometres / 111.19508;
    }),
  );
  expect(Math.max(...pivots) - Math.min(...pivots)).toBeLessThan(1e-7);
  const shore = sceneOf(LAKE).outlines().features[0].geometry.coordinates[0].slice(1);
  expect(pivots[0]).toBeCloseTo(mean(shore.map(([, latitude]) => latitude)), 2);
  expect(levelsOf(options[1])).toEqual(levelsOf(LAKE));
});

test.each([LAKE, { missions: "jason-3", years: 0.2 }])(
  "gaps take out their passes, and change nothing else",
  (whole) => {
    const gapped = { ...whole, gaps: "0.05/0.15,1e-3/0.01" };
    const inGap = (years) => (years > 0.05 && years < 0.15) || (years > 0.001 && years < 0.01);
    const all = passesOf(whole);
    const kept = all.filter(({ pass }) => !inGap((pass.timeSeconds[0] - START) / YEAR));
    expect(kept.length).toBeLessThan(all.length);
    expect(passesOf(gapped)).toEqual(kept);
    expect(levelsOf(gapped)).toEqual(levelsOf(whole));
  },
);

test("a negative relay leaves that many days between two missions", () => {
  const passes = passesOf({ ...LAKE, relay: -200 }).map(({ pass }) => pass);
  const daysOf = (name) =>
    passes.filter(({ mission }) => mission === name).map(({ timeSeconds }) => (timeSeconds[0] - START - YEAR) / DAY);
  const [last, first] = [daysOf("jason-3").at(-1), daysOf("sentinel-3a")[0]];
  // Each mission comes by once in its cycle, of 10 and 27 days.
  expect(Math.abs(last + 105)).toBeLessThan(5);
  expect(Math.abs(first - 113.5)).toBeLessThan(13.5);
});

test.each([
  [{ reservoir: 10 }, /--reservoir goes with --lakes/],
  [{ missions: "saral", geoidSlope: 0.05 }, /--geoid-slope goes with --lakes/],
  [{ gaps: "1/2" }, /--gaps goes with --missions/],
  [{ lakes: 1, gaps: "2/1" }, /FROM\/UNTIL/],
  [{ lakes: 1, gaps: "/1" }, /FROM\/UNTIL/],
  [{ lakes: 1, gaps: "2021/2022" }, /before year 3/],
  [{ lakes: 1, gaps: "0/3" }, /no time to fly/],
  [{ lakes: 1, relay: -300 }, /no time to fly/],
])("refuses %o", (options, message) => {
  expect(() => sceneOf(options)).toThrow(message);
});
