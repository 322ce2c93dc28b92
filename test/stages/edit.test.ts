import { describe, expect, it } from "vitest";
import { Tally } from "../../src/common/tally.js";
import { NO_REFERENCE } from "../../src/geodesy/reference.js";
import { Rejection } from "../../src/model/pass.js";
import { Random } from "../../src/numerics/random.js";
import { editPasses } from "../../src/stages/edit/edit.js";
import { editOptions } from "../../src/stages/edit/options.js";
import { collect, makePass, streamOf } from "../support/passes.js";

async function edit(passes, options = {}) {
  const tally = new Tally();
  const edited = await collect(editPasses(streamOf([passes].flat()), editOptions.parse(options), NO_REFERENCE, tally));
  const rejected = edited.map(({ rejection }) => [...rejection.keys()].filter((row) => rejection[row] !== 0));
  return { edited, rejected, tally };
}

/** 120 samples 6.7 km apart over rolling ground, plus `extra`. */
function noisy(seed, noise, extra = (_row, _random) => 0) {
  const [random, other] = [new Random(seed), new Random(seed + 1000)];
  const height = (_longitude, _latitude, row) => 0.4 * Math.sin(row / 9) + noise * random.normal() + extra(row, other);
  return makePass({ from: [30, 0], to: [30, 7.14], count: 120, height, sigma: Number.NaN, number: seed });
}

const range = (from, to) => Array.from({ length: to - from }, (_, step) => from + step);

describe("editing by default", () => {
  it.each([0.02, 0.25])("rejects under 0.3% of clean samples with %f m of noise, and measures it", async (noise) => {
    const { edited, rejected } = await edit(range(0, 60).map((seed) => noisy(seed, noise)));
    expect(rejected.flat().length).toBeLessThan(0.003 * 60 * 120);
    expect(edited.reduce((sum, pass) => sum + pass.sigmaMetres[0], 0) / 60 / noise).toBeCloseTo(1, 1);
    expect(edited[0].sigmaEstimated).toBe(true);
  });

  it.each([-28, 3800])("finds spikes at the ends and side by side, %f m from the reference", async (level) => {
    const spikes = { 0: 5, 30: -3, 31: 12, 70: 0.6, 119: -4 };
    const { rejected, tally } = await edit(noisy(1, 0.03, (row) => level + (spikes[row] ?? 0)));
    expect(rejected[0]).toEqual([0, 30, 31, 70, 119]);
    expect(tally.counts).toMatchObject({ samplesIn: 120, samplesOut: 115 });
  });

  it.each([
    ["equal", () => 3],
    ["scattered", (random) => random.uniform(3, 30) * Math.sign(random.normal())],
  ])("removes a run of 40 %s blunders", async (_, blunder) => {
    const { rejected } = await edit(noisy(2, 0.1, (row, random) => (row >= 50 && row < 90 ? blunder(random) : 0)));
    expect(rejected[0]).toEqual(range(50, 90));
  });

  it("leaves none of a pass of scattered blunders, though four at its end agree", async () => {
    const end = { 115: -7.2, 116: -9.2, 117: -10.5, 119: -11.4 };
    const { rejected } = await edit(noisy(2, 0.1, (row) => end[row] ?? 100 * ((row * row) % 127)));
    expect(rejected[0]).toEqual(range(0, 120));
  });

  it("keeps an end sample on curved ground when its neighbour is a blunder", async () => {
    const hill = (row) => ({ 0: -0.1, 1: 12 })[row] ?? -0.2 * Math.min(row - 2, 8);
    const { rejected } = await edit(noisy(6, 0.06, (row) => hill(row) - 0.4 * Math.sin(row / 9)));
    expect(rejected[0]).toEqual([1]);
  });

  it("removes land echoes that climb from the shore", async () => {
    const { rejected } = await edit(noisy(3, 0.03, (row) => (row > 114 ? 0.8 * (row - 114) ** 2 : 0)));
    expect(rejected[0]).toEqual(range(115, 120));
  });

  it("keeps both sides of a blunder that begins gently", async () => {
    const { rejected } = await edit(noisy(4, 0.02, (row) => ({ 60: -0.9, 61: -1.6 })[row] ?? 0));
    expect(rejected[0]).toEqual([60, 61]);
  });

  it.each([
    ["a seamount of 2 m", (row) => 2 / Math.hypot(1, (row - 60) / 2.5)],
    ["a trench wall of 1.5 m a sample", (row) => 9 * Math.tanh((row - 60) / 6)],
  ])("keeps %s", async (_, ground) => {
    expect((await edit(noisy(5, 0.02, ground))).rejected[0]).toEqual([]);
  });

  it("leaves its input as it was, and rejects a short pass", async () => {
    const pass = makePass({ count: 1 });
    expect([...(await edit(pass)).edited[0].rejection]).toEqual([Rejection.shortPass]);
    expect([...pass.rejection]).toEqual([0]);
  });
});

describe("the 1989 editing", () => {
  const withHeights = (heights, fields = {}) =>
    makePass({ count: heights.length, height: (_x, _y, row) => heights[row], ...fields });

  it("starts and ends at small steps, and drops samples after a jump until a step is small", async () => {
    const pass = withHeights([45, 20, 21, 22, 30, 22, 23, 24, 5, 25, 40]);
    const { edited } = await edit(pass, { jump: 2, heightWindow: "10/50" });
    const { jump, window } = Rejection;
    expect([...edited[0].rejection]).toEqual([jump, 0, 0, 0, jump, jump, 0, 0, window, 0, jump]);
  });

  it("rejects a whole pass in which no step is small", async () => {
    expect((await edit(withHeights([0, 5, 10, 15, 20]), { jump: 2 })).rejected[0]).toEqual(range(0, 5));
  });

  it("drops listed passes, states sigmas by mission, and warns of names that match nothing", async () => {
    const passes = [makePass({ number: 7 }), makePass({ number: 8, mission: "seasat" }), makePass({ number: 8 })];
    const { edited, rejected, tally } = await edit(passes, { dropPasses: "7, Seasat/0/8,99", sigma: "Test=0.25" });
    expect(rejected.map((rows) => rows.length)).toEqual([60, 60, 0]);
    expect(edited.map((pass) => pass.sigmaMetres[0])).toEqual([0.25, 0.05, 0.25]);
    expect(tally.warnings).toEqual(["--drop-passes names 99, which is not in the input"]);
  });
});
