import { describe, expect, it } from "vitest";
import { Random } from "../../src/numerics/random.js";
import { rootMeanSquare } from "../../src/numerics/statistics.js";
import { levelSeries } from "../../src/stages/levels/levels.js";
import { TrackCounter } from "../../src/stages/passes/track-count.js";
import { makePass } from "../support/passes.js";

const history = (day) => 3800 + 2 * Math.sin((2 * Math.PI * day) / 365) + day / 1000;

function levelsOf(count, orbitOf, change = (level, _pass) => level) {
  const random = new Random(5);
  const biases = Array.from({ length: count }, (_, pass) => {
    const start = 86_400 * 10 * (pass + random.uniform(0, 0.5));
    const mission = pass % 2 === 0 ? "even" : "odd";
    const track = { mission, cycle: 0, number: pass, startSeconds: start, endSeconds: start, sampleCount: 9 };
    const biasMetres = change(history(start / 86_400) + orbitOf(mission) * random.normal(), pass);
    return { track, biasMetres, biasErrorMetres: 0.01, rejectedSeconds: [] };
  });
  return levelSeries({ biases }).levels.map((level) => ({
    ...level,
    truth: history(level.track.startSeconds / 86_400),
  }));
}

describe("water levels", () => {
  it.each([0.03, 0.3, 1.5])("states errors that match an orbit error of %f m", (orbit) => {
    const levels = levelsOf(400, () => orbit);
    const own = rootMeanSquare(levels.map((row) => (row.levelMetres - row.truth) / row.levelErrorMetres));
    const smooth = rootMeanSquare(levels.map((row) => (row.smoothedMetres - row.truth) / row.smoothedErrorMetres));
    expect(own).toBeGreaterThan(0.8);
    expect(own).toBeLessThan(1.3);
    expect(smooth).toBeGreaterThan(0.6);
    expect(smooth).toBeLessThan(1.3);
  });

  it("gives each mission its own error", () => {
    const [even, odd] = levelsOf(400, (mission) => (mission === "even" ? 0.05 : 1));
    expect(even.levelErrorMetres).toBeLessThan(0.08);
    expect(odd.levelErrorMetres).toBeCloseTo(1, 0);
  });

  it("keeps a wild pass out of the curve, and gives it an error as large as its miss", () => {
    const wild = levelsOf(
      100,
      () => 0.05,
      (level, pass) => (pass === 50 ? level + 20 : level),
    )[50];
    expect(Math.abs(wild.smoothedMetres - wild.truth)).toBeLessThan(0.5);
    expect(wild.levelErrorMetres).toBeGreaterThan(19);
    expect(wild.flag).toBe("far from the curve");
  });

  it("gives a level from one pass", () => {
    const [only] = levelsOf(1, () => 0);
    expect(only.levelMetres).toBeCloseTo(only.truth, 9);
    expect(only.smoothedMetres).toBeCloseTo(only.truth, 9);
    expect(only.smoothedErrorMetres).toBeGreaterThan(0.01);
  });
});

/** A pass every `days`, with 3 cm of error. `passAt` gives a day's level, mission and site, or nothing for a gap. */
function seriesOf(years, passAt, { seed = 1, days = 10 } = {}) {
  const random = new Random(seed);
  const biases = Array.from({ length: Math.floor((365.25 * years) / days) }, (_, pass) => {
    const { level, mission = "one", site = 1 } = passAt(days * pass, pass) ?? {};
    const seconds = 86_400 * days * pass;
    const track = { mission, cycle: pass, number: site, startSeconds: seconds, endSeconds: seconds, sampleCount: 9 };
    return { track, site, biasMetres: level + 0.03 * random.normal(), biasErrorMetres: 0.01, rejectedSeconds: [] };
  });
  return levelSeries({ biases: biases.filter(({ biasMetres }) => Number.isFinite(biasMetres)) });
}

const missesOf = ({ levels }, truth) =>
  levels.map((row) => row.smoothedMetres - truth(row.track.startSeconds / 86_400));

describe("offsets", () => {
  it("of missions in relay are taken out, against the first", () => {
    const missionAt = (day, pass) => (day < 500 || (day < 900 && pass % 2) ? "old" : "new");
    const series = seriesOf(4, (day, pass) => {
      const mission = missionAt(day, pass);
      return { mission, level: history(day) + (mission === "new" ? 0.35 : 0) };
    });
    expect(series.datumMission).toBe("old");
    expect(series.offsets).toMatchObject([{ kind: "mission", name: "new", offsetMetres: expect.closeTo(0.35, 1.5) }]);
    expect(series.offsets[0].errorMetres).toBeLessThan(0.015);
    expect(series.levels.at(-1).offsetMetres).toBe(series.offsets[0].offsetMetres);
    expect(rootMeanSquare(missesOf(series, history))).toBeLessThan(0.02);
  });

  it("of missions that never overlap get a large error, which the levels and the trend share", () => {
    const wander = (day) => 0.4 * Math.sin(day / 90) + 0.3 * Math.sin(day / 37);
    const passAt = (second) => (day) =>
      day < 700 || day > 1400 ? { level: wander(day), mission: day < 700 ? "old" : second } : undefined;
    const [two, one] = [seriesOf(6, passAt("new")), seriesOf(6, passAt("old"))];
    expect(two.offsets[0].errorMetres).toBeGreaterThan(0.3);
    expect(two.levels.at(-1).smoothedErrorMetres).toBeGreaterThan(0.3);
    expect(two.levels[5].smoothedErrorMetres).toBeLessThan(0.04);
    expect(two.trend.errorMetresPerYear).toBeGreaterThan(one.trend.errorMetresPerYear);
  });

  it("of two tracks that nothing ties are given against their mean", () => {
    const series = seriesOf(3, (day, pass) => ({
      site: 1 + (pass % 2),
      level: history(day) + (pass % 2 ? 0.2 : -0.2),
    }));
    expect(series.offsets.map(({ name, offsetMetres }) => [name, offsetMetres])).toEqual([
      ["one/1", expect.closeTo(-0.2, 1.7)],
      ["one/2", expect.closeTo(0.2, 1.7)],
    ]);
    expect(rootMeanSquare(missesOf(series, history))).toBeLessThan(0.02);
  });
});

describe("the curve", () => {
  it("keeps a flood, and stays smooth beside it", () => {
    const flood = (day) => 0.2 * Math.sin(day / 100) + (day > 505 ? 3 * Math.exp((505 - day) / 400) : 0);
    const series = seriesOf(3, (day) => ({ level: flood(day) }));
    expect(series.levels.filter(({ flag }) => flag !== "used")).toEqual([]);
    expect(rootMeanSquare(missesOf(series, flood))).toBeLessThan(0.025);
  });

  it("gives a trend and a yearly amplitude whose errors hold over lakes with wet and dry years", () => {
    const scores = Array.from({ length: 30 }, (_, seed) => {
      const random = new Random(100 + seed);
      let weather = 0.2 * random.normal();
      const level = (day) => {
        weather = 0.8 * weather + 0.12 * random.normal();
        return { level: (0.1 * day) / 365.25 + 0.5 * Math.sin((2 * Math.PI * day) / 365.25) + weather };
      };
      const { trend, yearlyAmplitude } = seriesOf(8, level, { seed, days: 30.5 });
      return [
        (trend.metresPerYear - 0.1) / trend.errorMetresPerYear,
        (yearlyAmplitude.metres - 0.5) / yearlyAmplitude.errorMetres,
      ];
    });
    for (const column of [0, 1]) {
      const z = rootMeanSquare(scores.map((pair) => pair[column]));
      expect([z > 0.6, z < 1.5], `z ${z}`).toEqual([true, true]);
    }
    expect(seriesOf(1.5, (day) => ({ level: history(day) })).trend).toBeUndefined();
  });
});

describe("counting ground tracks", () => {
  it("counts repeats and parts of a track once, and a parallel or crossing one again", () => {
    const counter = new TrackCounter(5);
    counter.add(makePass({ from: [30, 42], to: [30.5, 42.5], count: 10 }));
    counter.add(makePass({ from: [30.01, 42], to: [31.01, 43], count: 20 }));
    counter.add(makePass({ from: [30.7, 42.7], to: [30.9, 42.9], count: 5 }));
    expect(counter.count).toBe(1);
    counter.add(makePass({ from: [30.3, 42], to: [31.3, 43], count: 20 }));
    counter.add(makePass({ from: [31, 42], to: [30, 43], count: 20 }));
    expect(counter.count).toBe(3);
  });
});
