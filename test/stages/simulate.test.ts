import { expect, test } from "vitest";
import { DataError, UsageError } from "../../src/common/errors.js";
import { alongTrackMetres, arcDegrees, EARTH_RADIUS_METRES } from "../../src/geodesy/sphere.js";
import { regionContains } from "../../src/model/region.js";
import { parseOptions } from "../../src/stages/options/schema.js";
import { MassField } from "../../src/stages/simulate/masses.js";
import { simulateOptions } from "../../src/stages/simulate/options.js";
import { simulate } from "../../src/stages/simulate/simulate.js";

function flatReference(geoid = 0, gravity = 0) {
  const filled = (value) => (layout) => new Float64Array(layout.columns * layout.rows).fill(value);
  return { name: "flat", geoidAt: () => geoid, geoidOn: filled(geoid), gravityOn: filled(gravity) };
}
const world = (options = {}, reference = flatReference()) =>
  simulate(parseOptions(simulateOptions, options), reference);
const passesOf = (options = {}) => [...world(options).passes()];
const mean = (values) => values.reduce((sum, value) => sum + value, 0) / values.length;
const rms = (values) => Math.sqrt(mean(values.map((value) => value * value)));
const heightChanges = (from, to) => Array.from(to.pass.heightMetres, (h, row) => h - from.pass.heightMetres[row]);
const standard = passesOf();

test("a mass at the Earth's centre gives N = GM/γR and an anomaly of -γN/R", () => {
  const radius = EARTH_RADIUS_METRES;
  const field = new MassField([
    { longitudeDegrees: 0, latitudeDegrees: 0, depthMetres: radius, strengthSquareMetres: radius },
  ]);
  expect(field.geoidMetres(70, 20)).toBeCloseTo(1, 12);
  expect(field.gravityMilligals(70, 20)).toBeCloseTo(-981000 / radius, 12);
});

test("a shallow mass has the gravity that its Legendre series gives", () => {
  const [radius, depthMetres, strengthSquareMetres] = [EARTH_RADIUS_METRES, 30000, 1e4];
  const field = new MassField([{ longitudeDegrees: 0, latitudeDegrees: 0, depthMetres, strengthSquareMetres }]);
  const cosine = Math.cos((0.3 * Math.PI) / 180);
  let [geoid, gravity, before, legendre] = [0, 0, 0, 1];
  for (let degree = 0; degree < 8000; degree++) {
    const term = (strengthSquareMetres / radius) * (1 - depthMetres / radius) ** degree * legendre;
    geoid += term;
    gravity += (981000 * (degree - 1) * term) / radius;
    [before, legendre] = [legendre, ((2 * degree + 1) * cosine * legendre - degree * before) / (degree + 1)];
  }
  expect(field.geoidMetres(0.3, 0)).toBeCloseTo(geoid, 8);
  expect(field.gravityMilligals(0.3, 0)).toBeCloseTo(gravity, 6);
});

test("the default is 142 passes over the Black Sea, some of them broken by land", () => {
  expect(world().region).toEqual({ west: 26.5, east: 42.5, south: 40, north: 48 });
  expect(standard).toHaveLength(142);
  expect(Math.abs(mean(standard.map(({ pass }) => pass.timeSeconds.length)) - 68)).toBeLessThan(10);
  const broken = standard.filter(
    ({ pass: { timeSeconds } }) => timeSeconds.at(-1) - timeSeconds[0] > timeSeconds.length,
  );
  expect(broken.length).toBeGreaterThan(5);
  expect(Math.abs(rms(standard.map(({ biasMetres }) => biasMetres)) - 1.5)).toBeLessThan(0.3);
});

test("the truth is the reference plus a few decimetres and about 15 mGal, on water only", () => {
  const rows = [...world({}, flatReference(20, -40)).truth(0.25)];
  const geoid = rms(rows.map((row) => row.geoidMetres - 20));
  expect(geoid > 0.25 && geoid < 0.6).toBe(true);
  expect(Math.abs(rms(rows.map((row) => row.gravityMilligals + 40)) - 15)).toBeLessThan(1.5);
  const has = (lon, lat) => rows.some((row) => row.longitudeDegrees === lon && row.latitudeDegrees === lat);
  expect([has(34, 43), has(34, 45), has(34, 41)]).toEqual([true, false, false]);
});

test("heights less the stated answers are the truth plus each satellite's noise", () => {
  const simulation = world({ sea: "caspian", centre: "180/-5", levelAmplitude: 2, spikeShare: 0 }, flatReference(9));
  const key = (lon, lat) => `${Math.round(lon * 50)}/${Math.round(lat * 50)}`;
  const truth = new Map();
  for (const row of simulation.truth(0.02)) truth.set(key(row.longitudeDegrees, row.latitudeDegrees), row.geoidMetres);
  const misses = { "geos-3": [], seasat: [] };
  for (const { pass, biasMetres, levelMetres } of simulation.passes()) {
    expect(Math.abs(levelMetres + 28)).toBeLessThanOrEqual(2);
    for (const [row, height] of pass.heightMetres.entries()) {
      const geoid = truth.get(key(pass.longitudeDegrees[row], pass.latitudeDegrees[row]));
      if (geoid !== undefined) misses[pass.mission].push(height - biasMetres - levelMetres - geoid);
    }
  }
  // The nearest node is up to 1.5 km away, which adds about a centimetre in quadrature.
  expect(rms(misses["geos-3"])).toBeCloseTo(0.25, 2);
  expect(rms(misses.seasat)).toBeCloseTo(0.1, 2);
});

test("tracks head as their inclination and the Earth's rotation demand", () => {
  const radians = Math.PI / 180;
  for (const { pass } of standard.filter(({ pass }) => pass.timeSeconds[1] - pass.timeSeconds[0] === 1)) {
    const [inclination, period] = pass.mission === "seasat" ? [108, 6042] : [115, 6108];
    const cosine = Math.cos(((pass.latitudeDegrees[0] + pass.latitudeDegrees[1]) / 2) * radians);
    const eastward = ((360 / period) * Math.cos(inclination * radians)) / cosine ** 2 - 360 / 86164.1;
    expect(pass.longitudeDegrees[1] - pass.longitudeDegrees[0]).toBeCloseTo(eastward, 6);
  }
});

test.each([142, 10_000_000])("%d passes come lazily, one after another, each with its own revolution", (passes) => {
  let [count, time, revolution] = [0, 0, 0];
  for (const { pass } of world({ passes, sea: "caspian" }).passes()) {
    expect(pass.timeSeconds[0]).toBeGreaterThan(time);
    expect(pass.number).toBeGreaterThan(revolution);
    [time, revolution] = [pass.timeSeconds.at(-1), pass.number];
    if (++count === 500) break;
  }
  expect(count).toBe(Math.min(passes, 500));
});

test("a seed repeats its archive, and another seed does not", () => {
  const simulation = world({ passes: 3 });
  expect([...simulation.passes()]).toEqual([...simulation.passes()]);
  expect(passesOf({ passes: 3, seed: 2 })).not.toEqual([...simulation.passes()]);
});

test("spikes of 3 to 30 m change the stated rows and nothing else", () => {
  for (const [index, clean] of passesOf({ spikeShare: 0 }).entries()) {
    const changes = heightChanges(clean, standard[index]).map(Math.abs);
    expect(changes.flatMap((change, row) => (change > 0 ? [row] : []))).toEqual(standard[index].spikeRows);
    expect(changes.every((change) => change === 0 || (change >= 3 && change <= 30))).toBe(true);
  }
  expect(mean(standard.map(({ pass, spikeRows }) => spikeRows.length / pass.timeSeconds.length))).toBeCloseTo(0.01, 2);
});

test("a tilt turns a pass about its middle", () => {
  const [tilted] = passesOf({ tiltSigma: 2 });
  const changes = heightChanges(standard[0], tilted);
  const length = alongTrackMetres(tilted.pass.longitudeDegrees, tilted.pass.latitudeDegrees).at(-1);
  expect(Math.abs(changes[0])).toBeGreaterThan(0.001);
  expect(changes.at(-1)).toBeCloseTo((tilted.tiltMetresPer1000Km * length) / 2e6, 9);
  expect(changes[0]).toBeCloseTo(-changes.at(-1), 9);
});

test.each(["0/0", "-180/-30", "359/80", "100/-82"])("centre %s moves the sea rigidly", (centre) => {
  const moved = world({ centre, level: 3800 });
  const fromFirst = (all, { longitudeDegrees, latitudeDegrees }) =>
    arcDegrees(
      all[0].pass.longitudeDegrees[0],
      all[0].pass.latitudeDegrees[0],
      longitudeDegrees[5],
      latitudeDegrees[5],
    );
  const all = [...moved.passes()];
  for (const [index, each] of all.entries()) {
    const { longitudeDegrees, latitudeDegrees } = each.pass;
    expect(heightChanges(standard[index], each).every((change) => Math.abs(change - 3800) < 1e-9)).toBe(true);
    expect(fromFirst(all, each.pass)).toBeCloseTo(fromFirst(standard, standard[index].pass), 9);
    expect(longitudeDegrees.every((lon, row) => regionContains(moved.region, lon, latitudeDegrees[row]))).toBe(true);
  }
});

test.each(["10", "10/", "0/89", "a/b", "1/2/3"])("centre %s is a usage error", (centre) => {
  expect(() => world({ centre })).toThrow(UsageError);
  expect(() => world({ centre })).toThrow(/LON\/LAT/);
});

test("a reference with no value on the sea is an error", () => {
  expect(() => world({}, flatReference(Number.NaN)).passes().next()).toThrow(DataError);
});
