import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { listPasses, listSamples } from "../../src/formats/listings/passes.js";
import { listBiases } from "../../src/formats/listings/results.js";
import { decodeSolution, encodeSolution } from "../../src/formats/protobuf/solution.js";
import { NO_REFERENCE } from "../../src/geodesy/reference.js";
import { ingest, levelSeries, readFiles, run } from "../../src/index.js";
import { trackOf } from "../../src/model/crossover.js";
import { passLabel } from "../../src/model/pass.js";
import { Random } from "../../src/numerics/random.js";
import { listedSamples, summarisePasses } from "../../src/stages/list.js";
import { showStore } from "../../src/store/maintain.js";
import { collect, makePass, sourceOf, streamOf } from "../support/passes.js";
import { scratchFolder } from "../support/scratch.js";
import { bytesOf } from "../support/store.js";

const BEAMS = ["gt1l", "gt1r", "gt2l", "gt2r", "gt3l", "gt3r"];
const levelOf = (cycle) => 5 + 0.1 * cycle;

/** Three pairs of beams over a lake, at the same times. Odd cycles rise and even ones fall, so that they cross. */
function overflight(cycle, random = new Random(cycle)) {
  return BEAMS.map((beam, index) => {
    const east = 30 + 0.04 * (index >> 1) + 0.001 * (index % 2);
    const [south, north] = cycle % 2 ? [43, 43.3] : [43.3, 43];
    const height = () => levelOf(cycle) + 0.02 * random.normal();
    const fields = { mission: "icesat-2", cycle, number: 100 + (cycle % 2), beam, start: 1.6e9 + 2e6 * cycle };
    return makePass({ from: [east, south], to: [east + 0.1, north], count: 40, height, sigma: 0.02, ...fields });
  });
}
const linesOf = async (text) => (await collect(text)).join("").trim().split("\n");
const options = { reference: "none", grid: false };

describe("parallel beams", () => {
  const cycles = [1, 2, 3, 4, 5, 6];
  const passes = cycles.flatMap((cycle) => overflight(cycle));

  it("have a bias each, and one level together", async () => {
    const { solution, series } = await run(bytesOf(passes), options);
    expect(solution.biases.map(({ track }) => passLabel(track))).toEqual(passes.map(passLabel));
    expect(series.levels.map(({ track, flag }) => [track.cycle, track.beam, flag])).toEqual(
      cycles.map((cycle) => [cycle, undefined, "used"]),
    );
    for (const { track, levelMetres } of series.levels)
      expect(Math.abs(levelMetres - levelOf(track.cycle))).toBeLessThan(0.015);
    const again = await decodeSolution(sourceOf(Buffer.concat(await collect(encodeSolution(solution)))));
    const lines = await linesOf(listBiases(again, "csv"));
    expect(lines.slice(0, 7).map((line) => line.split(",").at(-1))).toEqual(["beam", ...BEAMS]);
  });

  it("keep the error of one beam, and leave out a beam on another surface", () => {
    const measured = overflight(1).map((pass, index) => ({
      track: trackOf(pass),
      biasMetres: index === 2 ? 9 : 5,
      biasErrorMetres: 0.03,
      rejectedSeconds: [],
    }));
    const [[together], [alone]] = [measured, measured.slice(0, 1)].map((biases) => levelSeries({ biases }).levels);
    expect(together).toMatchObject({ levelMetres: expect.closeTo(5, 9), track: { sampleCount: 200 } });
    expect(together.levelErrorMetres).toBeCloseTo(alone.levelErrorMetres, 2);
  });

  it("can be dropped one by one or together", async () => {
    const { solution } = await run(bytesOf(passes), { ...options, dropPasses: "icesat-2/1/101/gt2r,icesat-2/2/100" });
    expect(solution.unused.map(({ track }) => track.beam)).toEqual(["gt2r", ...BEAMS]);
  });

  it("stay apart in a store, whose cache gives the same biases", async () => {
    const store = join(scratchFolder(), "store");
    await ingest(store, bytesOf(passes.slice(0, 9)), { reference: "none" });
    const { tallies } = await ingest(store, bytesOf(passes), { reference: "none" });
    expect(tallies.ingest.counts).toMatchObject({ passesUnchanged: 9, passesAdded: 27 });
    expect((await collect(readFiles(store))).map(passLabel)).toEqual(passes.map(passLabel));
    expect(showStore(store)).toMatchObject({ version: 2, missions: [{ mission: "icesat-2", passes: 36 }] });
    const [cached, fresh] = [await run(store, options), await run(bytesOf(passes), options)];
    expect(cached.tallies.cross.counts.crossoversFromCache).toBeGreaterThan(0);
    expect(cached.solution.biases).toEqual(fresh.solution.biases);
  });

  it("are listed in a last column, only where there are any", async () => {
    const [radar, [laser]] = [makePass({ count: 1 }), overflight(1)];
    const header = async (some) => (await linesOf(listPasses(await summarisePasses(streamOf(some)), "csv")))[0];
    expect(await header([radar, laser])).toBe(`${await header([radar])},beam`);
    const samples = (some) =>
      linesOf(
        listSamples(
          some.map((pass) => listedSamples(pass, NO_REFERENCE)),
          "csv",
        ),
      );
    expect((await samples([laser]))[1]).toMatch(/^icesat-2,1,101,.*,gt1l$/);
    expect((await samples([radar, laser]))[2]).toMatch(/^icesat-2,1,101\/gt1l,/);
  });
});
