import { Readable } from "node:stream";
import { describe, expect, test } from "vitest";
import { edit, encode, run, water } from "../../src/index.js";
import { filterSamples, Rejection } from "../../src/model/pass.js";
import { regionContains } from "../../src/model/region.js";
import { Random } from "../../src/numerics/random.js";
import { mean, rootMeanSquare } from "../../src/numerics/statistics.js";
import { expectSameRun, runAsTasks } from "../support/cluster.js";
import { expectRefusal, largestDifference, workspace } from "../support/command.js";
import { collect } from "../support/passes.js";
import { keptShares, simulatedPasses, simulatedSea } from "../support/seas.js";

const space = workspace();
const { call, tryCall, path, write } = space;
const BOX = { west: 30, east: 32.5, south: 42, north: 44 };
const options = { region: "30/32.5/42/44", spacing: 0.125, threads: 1 };
const flags = "--region 30/32.5/42/44 --spacing 0.125";

const sea = await simulatedSea({ missions: "swot-karin,jason-3,saral", years: 0.23, seed: 2 });
const answers = [...sea.passes()]
  .map((answer) => {
    const { pass } = answer;
    const isInside = (row) => regionContains(BOX, pass.longitudeDegrees[row], pass.latitudeDegrees[row]);
    return { ...answer, pass: filterSamples(pass, isInside) };
  })
  .filter(({ pass }) => pass.rejection.length > 1);
const swathAnswers = answers.filter(({ pass }) => pass.crossTrackMetres);
const swaths = swathAnswers.map(({ pass }) => pass);
const truth = [...sea.truth(0.125)].filter(
  ({ longitudeDegrees: east, latitudeDegrees: north }) => Math.abs(east - 31.25) < 0.9 && Math.abs(north - 43) < 0.7,
);

const raised = (pass, riseOf) => ({
  ...pass,
  heightMetres: pass.heightMetres.map((height, row) => height + riseOf(row)),
});
const largest = swaths.reduce((one, other) => (other.rejection.length > one.rejection.length ? other : one));

async function runOf(name, passes, more = {}) {
  write(`${name}.pb`, Buffer.concat(await collect(Readable.from(passes).pipe(encode()))));
  return run(path(`${name}.pb`), { ...options, out: path(name), ...more });
}

/** The standard deviation of a grid's misses, and that over the rms of its stated errors. */
function score({ layout, values, errors }, key) {
  const nodes = truth.map(
    ({ longitudeDegrees, latitudeDegrees }) =>
      Math.round((latitudeDegrees - layout.southDegrees) / 0.125) * layout.columns +
      Math.round((longitudeDegrees - layout.westDegrees) / 0.125),
  );
  const misses = nodes.map((node, nth) => values[node] - truth[nth][key]);
  const std = rootMeanSquare(misses.map((miss) => miss - mean(misses)));
  return { std, z: std / rootMeanSquare(nodes.map((node) => errors[node])) };
}

describe("editing in two dimensions", () => {
  const centre = largest.crossTrackMetres.indexOf(36_000, largest.rejection.length >> 1);
  const kilometresOff = (row) =>
    Math.hypot(
      (largest.crossTrackMetres[row] - largest.crossTrackMetres[centre]) / 1000,
      6.5 * (largest.timeSeconds[row] - largest.timeSeconds[centre]),
    );
  const edited = async (riseOf) => (await collect(Readable.from([raised(largest, riseOf)]).pipe(edit())))[0];
  const within = ({ rejection }, kilometres) => [...rejection].filter((_, row) => kilometresOff(row) < kilometres);

  test("rejects a cell of rain whole, though its inside is smooth", async () => {
    const swath = await edited((row) => (kilometresOff(row) < 9 ? -0.4 : 0));
    expect(new Set(within(swath, 9))).toEqual(new Set([Rejection.rough]));
    expect(swath.rejection.filter(Boolean).length).toBeLessThan(4 * within(swath, 9).length);
  });

  test("keeps the peak over a seamount", async () => {
    const swath = await edited((row) => 1 / Math.hypot(1, kilometresOff(row) / 6));
    expect(within(swath, 12).filter(Boolean)).toEqual([]);
  });

  test("rejects a noisy edge, and no more", async () => {
    const random = new Random(1);
    const isEdge = (row) => largest.crossTrackMetres[row] === 60_000;
    const { rejection } = await edited((row) => (isEdge(row) ? 0.1 * random.normal() : 0));
    expect(new Set(rejection.filter((_, row) => isEdge(row)))).toEqual(new Set([Rejection.swathEdge]));
    expect(mean(rejection.filter((_, row) => !isEdge(row)).map((reason) => Number(reason > 0)))).toBeLessThan(0.01);
  });

  test("with water, leaves out land, ice and a bay", async () => {
    const given = await simulatedPasses({
      sea: "caspian",
      missions: "swot-karin",
      years: 0.1,
      land: 10,
      bay: -1.5,
      ice: true,
    });
    const stage = water();
    const kept = keptShares(
      given,
      await collect(
        Readable.from(given.map(({ pass }) => pass))
          .pipe(edit())
          .pipe(stage),
      ),
    );
    expect(kept.sea).toBeGreaterThan(0.9);
    expect(Math.max(kept.land, kept.ice, kept.bay)).toBeLessThan(0.01);
    expect(stage.tally.warnings.join()).toMatch(/m below the sea near 53/);
  });
});

describe("a run of swaths", async () => {
  const clean = await runOf("clean", swaths);

  test("finds the gravity within its errors", () => {
    const { std, z } = score(clean.grids.gravity, "gravityMilligals");
    expect(std).toBeLessThan(1.2);
    expect(z).toBeGreaterThan(0.5);
    expect(z).toBeLessThan(1.5);
  });

  test("gives each overflight one level", () => {
    expect(clean.series.levels).toHaveLength(swaths.length);
    const misses = clean.solution.biases.map(
      ({ biasMetres }, pass) => biasMetres - swathAnswers[pass].biasMetres - swathAnswers[pass].levelMetres,
    );
    expect(rootMeanSquare(misses.map((miss) => miss - mean(misses)))).toBeLessThan(0.03);
  });

  test.each([true, false])("takes off a drifting roll of a metre, with uncalibrated %s", async (uncalibrated) => {
    const { crossTrackMetres, timeSeconds } = largest;
    const rolled = raised(
      largest,
      (row) => (crossTrackMetres[row] / 60_000) * (1 + (timeSeconds[row] - timeSeconds[0]) / 200),
    );
    const { grids } = await runOf(
      "rolled",
      swaths.map((pass) => (pass === largest ? { ...rolled, uncalibrated } : pass)),
    );
    const [ours, theirs] = [grids, clean.grids].map(({ geoid }) => score(geoid, "geoidMetres").std);
    expect(ours).toBeLessThan(theirs + 0.01);
  });

  test("rejects smooth rain by the other cycles", () => {
    expect(clean.tallies.caps.rejected["disagrees with other passes"]).toBeGreaterThan(100);
  });

  test("hands collocation no more for four cycles than for one", async () => {
    const { tallies } = await runOf(
      "one",
      swaths.filter(({ cycle }) => cycle === 2),
    );
    expect(clean.tallies.caps.counts.pixelsStacked).toBeGreaterThan(3 * tallies.caps.counts.pixelsStacked);
    expect(clean.tallies.caps.counts.samplesOut).toBeLessThan(1.02 * tallies.caps.counts.samplesOut);
  });
});

describe("swaths and tracks together", async () => {
  const both = await runOf(
    "both",
    answers.map(({ pass }) => pass),
  );

  test("share one datum", () => {
    const missOf = (isSwath) =>
      mean(
        both.solution.biases.flatMap(({ track, biasMetres, knotsMetres }) => {
          const answer = answers.find(
            ({ pass }) => pass.mission === track.mission && pass.cycle === track.cycle && pass.number === track.number,
          );
          return Boolean(knotsMetres) === isSwath ? biasMetres - answer.biasMetres - answer.levelMetres : [];
        }),
      );
    expect(Math.abs(missOf(true) - missOf(false))).toBeLessThan(0.015);
    expect(score(both.grids.gravity, "gravityMilligals").std).toBeLessThan(1.2);
  });

  test("give the same by tasks, from a store and by hand", async () => {
    await runAsTasks([path("both.pb")], { ...options, out: path("tasks") }, path("work"));
    expectSameRun(space, "tasks", "both");
    await call(`
      altistream ingest store both.pb
      altistream edit both.pb | altistream water > edited.pb
      altistream cross edited.pb | altistream adjust > solution.pb
      altistream apply --solution solution.pb edited.pb | altistream caps ${flags} --covariance both/covariance.csv |
        LC_ALL=C sort | altistream collocate --covariance both/covariance.csv --solution solution.pb --threads 1 --out by-hand`);
    const stored = await run(path("store"), options);
    expect(largestDifference(stored.grids.geoid, both.grids.geoid)).toBeLessThan(1e-6);
    expect(largestDifference(space.grid("by-hand/geoid.nc"), space.grid("both/geoid.nc"))).toBeLessThan(1e-4);
  });

  test("a margin of the shore needs an outline", async () => {
    expectRefusal(
      await tryCall("altistream water both.pb --shore-margin 5 --out no.pb"),
      2,
      /needs --polygon or --mask/,
    );
  });
});
