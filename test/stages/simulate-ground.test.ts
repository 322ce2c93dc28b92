import { describe, expect, test } from "vitest";
import { NO_REFERENCE } from "../../src/geodesy/reference.js";
import { arcDegrees, METRES_PER_DEGREE } from "../../src/geodesy/sphere.js";
import { parseOptions } from "../../src/stages/options/schema.js";
import { listAnswers } from "../../src/stages/simulate/answers.js";
import { buryMasses } from "../../src/stages/simulate/masses.js";
import { simulateOptions } from "../../src/stages/simulate/options.js";
import { SEAS } from "../../src/stages/simulate/seas.js";
import { setScene } from "../../src/stages/simulate/simulate.js";
import { randomStream } from "../../src/stages/simulate/streams.js";
import { collect } from "../support/passes.js";

const sceneOf = (options) => setScene(parseOptions(simulateOptions, options));
const mean = (values) => values.reduce((sum, value) => sum + value, 0) / values.length;
const spread = (values) => Math.sqrt(mean(values.map((value) => value ** 2)) - mean(values) ** 2);
const on = (samples, wanted) => samples.filter(({ ground }) => ground === wanted);
const monthsOf = (samples) => [...new Set(samples.map(({ time }) => new Date(1000 * time).getUTCMonth() + 1))];

/** `rise` is the height above the true water, and holds only for a sea that has not been moved. */
function samplesOf(options) {
  const field = buryMasses(SEAS[options.sea], randomStream(1, "masses"));
  const passes = sceneOf(options).over(NO_REFERENCE).passes();
  return [...passes].flatMap(({ pass, surfaces, biasMetres, levelMetres }) =>
    surfaces.map((ground, row) => {
      const [place, height] = [[pass.longitudeDegrees[row], pass.latitudeDegrees[row]], pass.heightMetres[row]];
      return {
        ground,
        place,
        height,
        time: pass.timeSeconds[row],
        sigma: pass.sigmaMetres[row],
        get rise() {
          return height - field.geoidMetres(...place) - biasMetres - levelMetres;
        },
      };
    }),
  );
}

/** Points along an outline, less than a kilometre apart. */
function along(outline) {
  return Array.from({ length: 125 * outline.length }, (_, step) => {
    const [from, share] = [2 * Math.floor(step / 250), (step % 250) / 250];
    const to = (from + 2) % outline.length;
    return [0, 1].map((axis) => outline[from + axis] + share * (outline[to + axis] - outline[from + axis]));
  });
}

const kilometresTo = (points, place) =>
  (Math.min(...points.map((point) => arcDegrees(...point, ...place))) * METRES_PER_DEGREE) / 1000;

describe.each([
  { sea: "caspian", missions: "sentinel-3a", years: 1 },
  { sea: "black", passes: 400 },
])("%j", (flown) => {
  const troubles = { land: 12, bay: -1.5, ice: true };
  const samples = samplesOf({ ...flown, ...troubles, spikeShare: 0 });
  const { coast, bay, iceEdgeDegrees } = SEAS[flown.sea];

  test("the land reaches as far as asked, and is rough and above the water", () => {
    const land = on(samples, "land").slice(0, 150);
    const shores = [...along(coast), ...along(bay)];
    const distances = land.map(({ place }) => kilometresTo(shores, place));
    expect(Math.max(...distances)).toBeGreaterThan(11);
    expect(Math.max(...distances)).toBeLessThan(12.1);
    expect(land.filter(({ rise, sigma }) => rise < 0.5 - 3 * sigma)).toEqual([]);
    expect(spread(land.map(({ rise }) => rise))).toBeGreaterThan(2);
  });

  test("the bay is flat at its own level, behind a spit of about 5 km", () => {
    const inBay = on(samples, "bay");
    expect(inBay.length).toBeGreaterThan(200);
    const misses = inBay.map(({ rise, sigma }) => (rise + 1.5) / sigma);
    expect(Math.abs(mean(misses))).toBeLessThan(0.2);
    expect(spread(misses)).toBeCloseTo(1, 0.6);
    const [shore, corners] = [along(coast), along(bay).filter((_, step) => step % 25 === 0)];
    expect(Math.min(...corners.map((corner) => kilometresTo(shore, corner)))).toBeCloseTo(5.4, 0);
  });

  test("the ice covers the north in winter, 0.35 m high and 0.2 m rough", () => {
    const ice = on(samples, "ice");
    const isWinter = (sample) => [12, 1, 2, 3].includes(monthsOf([sample])[0]);
    const isFrozen = (sample) => isWinter(sample) && sample.place[1] >= iceEdgeDegrees;
    expect(ice.length).toBeGreaterThan(200);
    expect(ice.every(isFrozen)).toBe(true);
    expect(on(samples, "sea").some(isFrozen)).toBe(false);
    expect(mean(ice.map(({ rise }) => rise))).toBeCloseTo(0.35, 1);
    expect(spread(ice.map(({ rise, sigma }) => (rise - 0.35) / Math.hypot(0.2, sigma)))).toBeCloseTo(1, 0.6);
  });

  test("the open water keeps its noise and spikes", () => {
    const clean = new Map(samplesOf(flown).map(({ time, height }) => [time, height]));
    const open = on(samplesOf({ ...flown, ...troubles }), "sea");
    const same = open.filter(({ time, height }) => Math.abs(height - clean.get(time)) < 1e-5);
    expect(same.length / open.length).toBeGreaterThan(0.99);
  });

  test("the truth, the outline and the levels are those of the sea alone", () => {
    const answersOf = (scene) => [[...scene.over(NO_REFERENCE).truth(0.5)], scene.outlines(), [...scene.levels()]];
    expect(answersOf(sceneOf({ ...flown, ...troubles }))).toEqual(answersOf(sceneOf(flown)));
  });
});

test("a sea moved south of the equator freezes from June, and its region holds the bay", () => {
  const options = { sea: "caspian", centre: "100/-40", passes: 200, bay: 1, ice: true };
  const samples = samplesOf(options);
  expect(monthsOf(on(samples, "ice")).sort()).toEqual([6, 7, 8, 9]);
  const { east } = sceneOf(options).over(NO_REFERENCE).region;
  expect(Math.max(...on(samples, "bay").map(({ place }) => place[0]))).toBeLessThan(east);
});

test("the answers count each pass's samples on land, in the bay and on ice", async () => {
  const options = { sea: "caspian", passes: 40, land: 5, bay: 1, ice: true };
  const text = (await collect(listAnswers(sceneOf(options).over(NO_REFERENCE), true))).join("");
  const [header, ...rows] = text.trim().split("\n");
  expect(header).toMatch(/,level,land,bay,ice$/);
  const totals = [-3, -2, -1].map((column) => rows.reduce((sum, row) => sum + Number(row.split(",").at(column)), 0));
  expect(totals).toEqual(["land", "bay", "ice"].map((ground) => on(samplesOf(options), ground).length));
});

test.each([{ land: 5 }, { bay: 0 }, { ice: true }])("%j does not go with lakes", (trouble) => {
  expect(() => sceneOf({ lakes: 1, ...trouble })).toThrow(/is for a sea/);
});
