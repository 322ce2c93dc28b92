import { describe, expect, it } from "vitest";
import { Tally } from "../../src/common/tally.js";
import { NO_REFERENCE } from "../../src/geodesy/reference.js";
import { filterSamples, Rejection } from "../../src/model/pass.js";
import { Random } from "../../src/numerics/random.js";
import { adjust } from "../../src/stages/adjust/adjust.js";
import { applySolution } from "../../src/stages/apply.js";
import { crossPasses } from "../../src/stages/cross/cross.js";
import { crossOptions } from "../../src/stages/cross/options.js";
import { rms, worstDifference } from "../support/answers.js";
import { collect, crossingPasses, makePass, memorySpill, streamOf } from "../support/passes.js";

const surface = (longitude, latitude) => 0.3 * Math.sin(2 * longitude) * Math.cos(2.1 * latitude);
const average = (values) => values.reduce((total, value) => total + value, 0) / values.length;

/** Passes over `surface` with 3 cm of noise, each with its `truth`. */
function seeded({ seed = 1, biasSigma = 1.5, tiltSigma = 0, level = 0, firstNumber = 1, ...box } = {}) {
  const random = new Random(seed);
  const fields = (index) => {
    const truth = { bias: level + biasSigma * random.normal(), tilt: tiltSigma * random.normal() };
    const height = (longitude, latitude, row) =>
      surface(longitude, latitude) + truth.bias + truth.tilt * (row - 29.5) + 0.03 * random.normal();
    return { truth, height, sigma: 0.03, number: firstNumber + index, start: 1e9 + 3600 * (firstNumber + index) };
  };
  return crossingPasses({ count: 12, ...box, fields });
}

async function solve(passes, { tilt = false, reference = NO_REFERENCE, spoil = (_items) => {} } = {}) {
  const tally = new Tally();
  const items = await collect(crossPasses(streamOf(passes), crossOptions.parse({}), memorySpill(), new Tally()));
  spoil(items);
  const solution = await adjust(streamOf(items), tilt === "auto" ? {} : { tilt }, reference, tally);
  const misses = solution.biases.map(({ biasMetres }, pass) => biasMetres - passes[pass].truth?.bias);
  return { ...solution, tally, misses, scatter: misses.map((miss) => miss - average(misses)) };
}

const apply = (passes, solution, tally = new Tally()) => collect(applySolution(streamOf(passes), solution, tally));

describe("adjust", () => {
  it("recovers seeded biases, with errors that match the misses", async () => {
    const scaled = [];
    for (let seed = 1; seed <= 10; seed++) {
      const { scatter, biases, statistics } = await solve(seeded({ seed }));
      expect(rms(scatter)).toBeLessThan(0.025);
      expect([statistics.rmsBeforeMetres > 1, statistics.rmsAfterMetres < 0.04]).toEqual([true, true]);
      scaled.push(...scatter.map((miss, pass) => miss / biases[pass].biasErrorMetres));
    }
    expect(Math.abs(rms(scaled) - 1)).toBeLessThan(0.25);
  });

  it.each([0, 0.005])("fits tilts unasked only if the passes have them (%s m/s)", async (tiltSigma) => {
    const passes = seeded({ tiltSigma, count: 20 });
    const [unasked, asked] = [await solve(passes, { tilt: "auto" }), await solve(passes, { tilt: tiltSigma > 0 })];
    expect(unasked.statistics.tilted).toBe(tiltSigma > 0);
    expect(unasked.biases).toEqual(asked.biases);
  });

  it("recovers seeded tilts, which apply then removes", async () => {
    const passes = seeded({ tiltSigma: 0.005, count: 20 });
    const solution = await solve(passes, { tilt: true });
    // Crossovers cannot see a warp of the whole surface, so a part of the tilts stays.
    expect(rms(solution.biases.map((bias, pass) => bias.tiltMetresPerSecond - passes[pass].truth.tilt))).toBeLessThan(
      0.002,
    );
    expect(solution.covariance.length).toBe(80 ** 2);
    const again = await solve(await apply(passes, solution));
    expect(again.statistics.rmsBeforeMetres).toBeCloseTo(solution.statistics.rmsAfterMetres, 3);
    expect(again.statistics.rmsBeforeMetres).toBeLessThan(0.04);
  });

  it("leaves out blunder crossovers, and counts them", async () => {
    const spoil = (items) => {
      for (const [place, metres] of [
        [9, 8],
        [14, -1],
        [19, 300],
      ])
        items[place].heightAMetres[1] += metres;
    };
    const { scatter, tally } = await solve(seeded(), { spoil });
    expect(tally.rejected).toEqual({ "outlying crossover": 3 });
    expect(rms(scatter)).toBeLessThan(0.025);
  });

  it("does not make precise orbits worse, and still finds one wild pass among them", async () => {
    const passes = seeded({ biasSigma: 0 });
    passes[7].heightMetres = passes[7].heightMetres.map((height) => height + 5);
    passes[7].truth.bias = 5;
    expect(rms((await solve(passes)).scatter)).toBeLessThan(0.008);
  });

  it.each([0, -28, 3800])("gives a surface %i m from the reference the reference's mean level", async (level) => {
    const passes = seeded({ level: level + 20 });
    const solution = await solve(passes, { reference: { ...NO_REFERENCE, geoidAt: () => 20 } });
    expect(average((await apply(passes, solution)).flatMap((pass) => [...pass.heightMetres]))).toBeCloseTo(20, 2);
    expect(rms(solution.scatter)).toBeLessThan(0.025);
  });

  it("ties unconnected groups and a lone pass to the reference, says so, and is less sure of the lone one", async () => {
    const lone = makePass({
      from: [70, 42],
      to: [73, 45],
      number: 99,
      start: 2e9,
      truth: { bias: 4 },
      height: (x, y) => 4 + surface(x, y),
    });
    const { biases, misses, tally } = await solve([
      ...seeded(),
      ...seeded({ seed: 2, west: 50, count: 5, level: -28, firstNumber: 30 }),
      lone,
    ]);
    expect(biases.map(({ group }) => group)).toEqual([...Array(24).fill(1), ...Array(10).fill(2), 3]);
    expect(rms(misses.slice(0, 34))).toBeLessThan(0.05);
    // Nothing tells a lone pass's bias from the surface under it.
    expect(Math.abs(misses[34])).toBeLessThan(2 * biases[34].biasErrorMetres);
    expect(4 + misses[34]).toBeGreaterThan(Math.min(...lone.heightMetres));
    expect(4 + misses[34]).toBeLessThan(Math.max(...lone.heightMetres));
    expect(biases[34].biasErrorMetres).toBeGreaterThan(1.5 * biases[10].biasErrorMetres);
    expect(tally.counts).toMatchObject({ groups: 2, lonePasses: 1 });
    expect(tally.warnings).toEqual([expect.stringMatching(/2 separate groups.*give --reference/)]);
  });

  it.each([false, true])("gives one pass its mean offset (tilt: %s)", async (tilt) => {
    const { biases, statistics } = await solve([makePass({ height: () => -27.5 })], { tilt });
    expect(biases).toMatchObject([
      { biasMetres: expect.closeTo(-27.5, 6), tiltMetresPerSecond: expect.closeTo(0, 9), crossovers: 0 },
    ]);
    expect(statistics.rmsAfterMetres).toBeNaN();
  });

  it("follows a lake's level through repeats of one track, which never cross", async () => {
    const levels = [0.4, 0.1, -0.3, -0.5, 0.2, 0.9];
    const passes = levels.map((level, cycle) => makePass({ cycle, start: 1e9 + 1e6 * cycle, height: () => level }));
    const { biases } = await solve(passes);
    expect(
      worstDifference(
        biases.map(({ biasMetres }) => biasMetres),
        levels,
      ),
    ).toBeLessThan(0.005);
  });

  it("fits the surface and rejects a bad pass where the cells are more than 20,000", async () => {
    const random = new Random(3);
    // Three repeats of 100 tracks that never cross, over ground so rough that they need about 24,000 cells.
    const passes = Array.from({ length: 300 }, (_, index) => {
      const [track, bias] = [index % 100, random.normal()];
      const ground = new Random(100 + track);
      let [once, twice] = [0, 0];
      const height = () => {
        once = 0.6 * once + 0.1 * ground.normal();
        twice = 0.6 * twice + once;
        return twice + bias + (index === 177 ? 1 : 0.01) * random.normal();
      };
      const name = { number: track + 1, cycle: Math.floor(index / 100), start: 1e9 + 3600 * index };
      return makePass({ from: [track, -15], to: [track, 15], count: 500, sigma: 0.01, height, bias, ...name });
    });
    const { biases } = await solve(passes);
    const misses = biases.map(({ biasMetres }, pass) => biasMetres - passes[pass].bias);
    const amongRepeats = misses.map((miss, pass) => miss - misses[pass % 100]).filter((_, pass) => pass !== 177);
    expect(rms(amongRepeats)).toBeLessThan(0.002);
    const { startSeconds, endSeconds } = biases[177].track;
    expect(biases[177].rejectedSeconds).toEqual([startSeconds, endSeconds]);
    const spans = biases.reduce((count, { rejectedSeconds }) => count + rejectedSeconds.length / 2, 0);
    expect(spans).toBeLessThan(60);
  });

  it("closes a single crossover between two passes", async () => {
    const [one, other] = (await solve(seeded({ count: 1 }))).misses;
    expect(Math.abs(one - other)).toBeLessThan(0.1);
  });

  it("gives errors without a covariance for very many passes", async () => {
    const random = new Random(5);
    const passes = Array.from({ length: 1520 }, (_, index) => {
      const [west, bias] = [0.1 * index, random.normal()];
      const [from, to] = index % 2 ? [-0.5, 0.5] : [0.5, -0.5];
      const height = () => bias + 0.05 * random.normal();
      return makePass({
        from: [west, from],
        to: [west + 0.95, to],
        count: 20,
        number: index,
        start: 3000 * index,
        height,
        truth: { bias },
      });
    });
    const { covariance, biases, misses } = await solve(passes);
    expect(covariance).toBeUndefined();
    const steps = misses
      .slice(1)
      .map(
        (miss, pass) =>
          (miss - misses[pass]) / Math.hypot(biases[pass].biasErrorMetres, biases[pass + 1].biasErrorMetres),
      );
    expect(Math.abs(rms(steps) - 1)).toBeLessThan(0.25);
    expect(rms(misses)).toBeLessThan(0.1);
  });

  it("refuses no passes, and a pass outside the reference", async () => {
    await expect(adjust(streamOf([]), { tilt: false }, NO_REFERENCE, new Tally())).rejects.toThrow(/no passes/);
    const reference = { ...NO_REFERENCE, geoidAt: () => Number.NaN };
    await expect(solve([makePass()], { reference })).rejects.toThrow(/test\/0\/1 lies outside the reference/);
  });
});

describe("apply", () => {
  const biasOf = (startSeconds, biasMetres, tiltMetresPerSecond) => ({
    track: { mission: "test", cycle: 0, number: 1, startSeconds, endSeconds: startSeconds + 59, sampleCount: 60 },
    biasMetres,
    tiltMetresPerSecond,
    rejectedSeconds: [],
  });
  const solution = { statistics: { unmodelledMetres: 0 }, biases: [biasOf(0, 2, 0), biasOf(60, -1, 0.01)] };

  it("tells the halves of a revolution apart, and keeps the tilt's origin in a pass that was cut", async () => {
    const given = [makePass({ start: 0 }), filterSamples(makePass({ start: 60 }), (row) => row >= 58)];
    const [first, second] = await apply(given, solution);
    expect(new Set(first.heightMetres)).toEqual(new Set([-2]));
    expect(worstDifference(second.heightMetres, [0.715, 0.705])).toBeLessThan(1e-12);
    expect(given[0].heightMetres[0]).toBe(0);
  });

  it("rejects and counts a pass that the solution lacks, keeping earlier reasons", async () => {
    const [stranger, tally] = [makePass({ start: 0, number: 2 }), new Tally()];
    stranger.rejection[0] = Rejection.spike;
    const [, found] = await apply([makePass({ start: 0 }), stranger], solution, tally);
    expect([...found.rejection]).toEqual([Rejection.spike, ...Array(59).fill(Rejection.noBias)]);
    expect(tally.rejected).toEqual({ "not in the solution": 59 });
  });

  it("refuses a solution that was made from other passes", async () => {
    await expect(apply([makePass()], solution)).rejects.toThrow(/none of the passes/);
  });
});
