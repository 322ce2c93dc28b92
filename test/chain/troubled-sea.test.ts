import { Readable } from "node:stream";
import { describe, expect, test } from "vitest";
import { factorAt } from "../../src/collocation/covariance-model/local.js";
import { adjust, cross, edit, water } from "../../src/index.js";
import { allocateSamples, passOf, Rejection } from "../../src/model/pass.js";
import { Random } from "../../src/numerics/random.js";
import { mean } from "../../src/numerics/statistics.js";
import { collect } from "../support/passes.js";
import { keptShares, simulatedPasses } from "../support/seas.js";

const CASPIAN = { sea: "caspian", missions: "jason-3,saral,sentinel-3a,cryosat-2", seed: 7 };

async function findWater(passes) {
  const stage = water();
  const found = await collect(Readable.from(passes).pipe(edit()).pipe(stage));
  return { found, warnings: stage.tally.warnings };
}

async function solve(passes, options) {
  const [solution] = await collect(Readable.from(passes).pipe(cross()).pipe(adjust(options)));
  return solution;
}

describe("a sea with land, a bay and ice", async () => {
  const answers = await simulatedPasses({ ...CASPIAN, years: 1, land: 15, bay: -1, ice: true, spikeShare: 0 });
  const { found, warnings } = await findWater(answers.map(({ pass }) => pass));

  test("keeps its open water, and little else", () => {
    const kept = keptShares(answers, found);
    expect(kept.sea).toBeGreaterThan(0.98);
    expect(kept.land).toBeLessThan(0.01);
    expect(kept.bay).toBeLessThan(0.01);
    expect(kept.ice).toBeLessThan(0.03);
  });

  test("gives each loss its own reason", () => {
    expect(keptShares(answers, found, Rejection.basin).bay).toBeGreaterThan(0.95);
    expect(keptShares(answers, found, Rejection.ice).ice).toBeGreaterThan(0.7);
  });

  test("names the bay's place and height", () => {
    expect(warnings).toHaveLength(1);
    const [, metres, longitude, latitude] = /\(([\d.]+) m below the sea near ([\d.]+), ([\d.]+)\)/.exec(warnings[0]);
    expect(Math.abs(metres - 1)).toBeLessThan(0.4);
    expect(Math.hypot(longitude - 53.6, latitude - 41.4)).toBeLessThan(0.3);
  });
});

describe("a clean sea", async () => {
  const answers = await simulatedPasses({ ...CASPIAN, years: 0.5, spikeShare: 0, biasSigma: 0.02 });
  const withHeights = (riseOf) =>
    answers.map(({ pass }, index) => ({
      ...pass,
      heightMetres: pass.heightMetres.map(
        (height, row) => height + riseOf(pass.longitudeDegrees[row], pass.latitudeDegrees[row], index, row),
      ),
    }));

  test("keeps the peak over a seamount of 1.5 m", async () => {
    const kilometresOff = (longitude, latitude) => 111 * Math.hypot(0.78 * (longitude - 51), latitude - 38.5);
    const { found, warnings } = await findWater(
      withHeights((...place) => 1.5 / Math.hypot(1, kilometresOff(...place) / 12)),
    );
    const onPeak = found.flatMap(({ longitudeDegrees, latitudeDegrees, rejection }) =>
      [...rejection].filter((_, row) => kilometresOff(longitudeDegrees[row], latitudeDegrees[row]) < 20),
    );
    expect(onPeak.length).toBeGreaterThan(30);
    expect(onPeak.filter((reason) => reason >= Rejection.notWater)).toEqual([]);
    expect(keptShares(answers, found).sea).toBeGreaterThan(0.995);
    expect(warnings).toEqual([]);
  });

  test.each([2, 6])("leaves out a reservoir in a corner, with %i samples a pass", async (count) => {
    const passes = answers.map(({ pass }) => pass);
    const random = new Random(5);
    const reservoir = passes.slice(0, 24).map((pass, nth) => {
      const samples = allocateSamples(count);
      for (let row = 0; row < count; row++) {
        samples.timeSeconds[row] = pass.timeSeconds[0] + 7 * 86_400 * nth + 3000 + row;
        samples.longitudeDegrees[row] = 47 + 0.02 * row + 0.005 * random.normal();
        samples.latitudeDegrees[row] = 40.6 + 0.05 * row;
        samples.heightMetres[row] = 85 + 0.2 * nth + 0.03 * random.normal();
        samples.sigmaMetres[row] = 0.03;
      }
      return passOf({ ...pass, mission: "jason-3", cycle: 100 + nth, number: 1 }, samples);
    });
    const { found, warnings } = await findWater([...passes, ...reservoir]);
    expect(found.slice(passes.length).filter(({ rejection }) => rejection.includes(0))).toEqual([]);
    // Two samples cannot show that it is water.
    expect(warnings).toEqual(
      count < 4 ? [] : [expect.stringMatching(/\d\d\.\d m above the sea near 47\.0\d, 40\.[67]/)],
    );
  });

  test("has a larger along-track error where the wind moves the water more", async () => {
    const random = new Random(3);
    const phases = answers.map(() => random.uniform(0, 2 * Math.PI));
    const windy = withHeights(
      (_, latitude, index, row) => (latitude > 42 ? 0.12 : 0.03) * Math.sin(phases[index] + row / 3),
    );
    const { alongTrackFactors } = (await solve(windy)).statistics;
    expect(factorAt(alongTrackFactors, 49, 43.5) / factorAt(alongTrackFactors, 51, 38.5)).toBeGreaterThan(1.3);
  });

  test("is not tilted when its north is seen only while the level is high", async () => {
    const middleSeconds = answers[answers.length >> 1].pass.timeSeconds[0];
    const levelOf = ({ timeSeconds }) => (timeSeconds[0] > middleSeconds ? 0.25 : -0.25);
    const random = new Random(4);
    const tilts = answers.map(() => 0.002 * random.normal());
    const seen = withHeights(
      (_, __, index, row) =>
        levelOf(answers[index].pass) + tilts[index] * (row - answers[index].pass.rejection.length / 2),
    );
    const rows = [...seen.keys()].filter((index) => levelOf(seen[index]) > 0 || mean(seen[index].latitudeDegrees) < 43);
    const { biases } = await solve(
      rows.map((index) => seen[index]),
      { tilt: true },
    );
    const missOf = (isNorth) =>
      mean(
        rows.flatMap((index, nth) => {
          const { pass, biasMetres, levelMetres } = answers[index];
          return mean(pass.latitudeDegrees) > 44 === isNorth
            ? biases[nth].biasMetres - biasMetres - levelMetres - levelOf(pass)
            : [];
        }),
      );
    expect(Math.abs(missOf(true) - missOf(false))).toBeLessThan(0.015);
  });
});
