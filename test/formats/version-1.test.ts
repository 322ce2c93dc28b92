import { cpSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { loadPipelineFile } from "../../src/chain/pipeline-file.js";
import { CapLineReader } from "../../src/formats/protobuf/cap-lines.js";
import { decodeCrossoverStream } from "../../src/formats/protobuf/crossovers.js";
import {
  compactStore,
  ingest,
  loadCovariance,
  loadSolution,
  merge,
  readFiles,
  readParts,
  run,
  verifyStore,
} from "../../src/index.js";
import { openFile } from "../../src/io/files/inputs.js";
import { Store } from "../../src/store/store.js";
import { collect } from "../support/passes.js";
import { scratchFolder } from "../support/scratch.js";
import { contentOf, described } from "../support/store.js";

/* Five simulated passes, as version 1 of each format holds them. Every release must open these: never make them again. */
const fixture = (name) => join(import.meta.dirname, "../fixtures/version-1", name);
const passes = await collect(readFiles(fixture("passes.pb")));

test("a version 1 stream of passes opens", () => {
  expect(passes.map(({ mission, number }) => `${mission} ${number}`)).toEqual([
    "geos-3 1170",
    "seasat 2722",
    "geos-3 4072",
    "seasat 7593",
    "geos-3 14914",
  ]);
  const [first] = passes;
  expect(first.timeSeconds[0]).toBeCloseTo(Date.parse("1976-03-23T16:27:10Z") / 1000, 3);
  expect(first.longitudeDegrees[0]).toBeCloseTo(35.7203454, 6);
  expect(first.latitudeDegrees[0]).toBeCloseTo(42.2203079, 6);
  expect(first.heightMetres[0]).toBeCloseTo(22.99988, 4);
  expect(first.sigmaMetres[0]).toBe(0.25);
  expect(passes[4].rejection.filter(Boolean)).toHaveLength(1);
});

test("a version 1 stream of crossovers opens", async () => {
  const items = await collect(decodeCrossoverStream(await openFile(fixture("crossovers.pb"))));
  expect(items.flatMap(({ track, partners }) => partners.map(({ number }) => `${number}×${track.number}`))).toEqual([
    "1170×4072",
    "1170×7593",
    "4072×7593",
    "1170×14914",
    "7593×14914",
  ]);
  const first = items.find(({ partners }) => partners.length > 0);
  expect(first.longitudeDegrees[0]).toBeCloseTo(34.924358, 5);
  expect(first.heightAMetres[0] - first.heightBMetres[0]).toBeCloseTo(0.079, 4);
});

test("a version 1 solution opens", async () => {
  const { biases, covariance } = await loadSolution(fixture("solution.pb"));
  expect(biases.map(({ biasMetres }) => biasMetres.toFixed(3))).toEqual([
    "0.861",
    "-0.176",
    "1.043",
    "0.286",
    "-0.521",
  ]);
  expect(biases.map(({ group }) => group)).toEqual([1, 2, 1, 1, 1]);
  expect(Math.sqrt(covariance[0])).toBeCloseTo(0.07107, 4);
});

test("version 1 cap lines open, and hold the heights less the bias", () => {
  const reader = new CapLineReader("caps.txt");
  const blocks = readFileSync(fixture("caps.txt"), "utf8")
    .split("\n")
    .flatMap((line) => reader.read(line) ?? []);
  expect(reader.end(false)).toMatchObject({ capDegrees: 0.6, grid: { westDegrees: 34, southDegrees: 43, columns: 2 } });
  expect(blocks).toHaveLength(9);
  const block = blocks.find(({ number }) => number === 1170);
  const row = passes[0].timeSeconds.indexOf(block.timeSeconds[0]);
  expect(passes[0].heightMetres[row] - block.heightMetres[0]).toBeCloseTo(0.86105, 4);
});

test("a version 1 covariance table opens", async () => {
  const { table, noise, model } = await loadCovariance(fixture("covariance.csv"));
  expect(table.geoid[0]).toBeCloseTo(0.6992 ** 2, 10);
  expect(table.gravity[1]).toBeCloseTo(242.8186, 4);
  expect(noise[1]).toMatchObject({ mission: "seasat", scale: 0.8822 });
  expect(model.geoidSigmaMetres).toBe(0.6992);
});

test("a version 1 pipeline file opens", async () => {
  expect(await loadPipelineFile(fixture("pipeline.yaml"))).toMatchObject({
    spacing: 0.5,
    region: "31.5/37.5/42.2/45.2",
    spikeSigmas: 4,
    skipBad: false,
  });
});

test("a version 1 store verifies, runs, grows and compacts", async () => {
  const store = join(scratchFolder(), "store");
  cpSync(fixture("store"), store, { recursive: true });
  expect(verifyStore(store)).toMatchObject({ passes: 4, segments: 2, removedPasses: 1 });
  expect(await contentOf(store)).toEqual(described(passes.filter(({ number }) => number !== 2722)));
  const opened = Store.open(store);
  expect(opened.readEdited(opened.cachedPasses().get(0)).good.heightMetres[0]).toBeCloseTo(22.99988, 4);
  expect([...opened.cachedCrossings()][0].longitudeDegrees[0]).toBeCloseTo(34.924358, 5);
  opened.close();
  expect((await run(store, { grid: false })).solution.statistics.crossovers).toBe(5);
  await ingest(store, fixture("passes.pb"));
  await compactStore(store);
  expect(await contentOf(store)).toEqual(described(passes));
});

test("version 1 grid parts merge", async () => {
  const [{ geoid, gravity }] = await collect(readParts(fixture("parts")).compose(merge()));
  expect(geoid.layout).toMatchObject({ westDegrees: 34, southDegrees: 43, columns: 2 });
  expect(geoid.values[0]).toBeCloseTo(21.1686, 3);
  expect(gravity.values[0]).toBeCloseTo(-46.0395, 3);
});
