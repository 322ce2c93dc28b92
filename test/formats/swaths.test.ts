import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { Tally } from "../../src/common/tally.js";
import { decodeCrossoverStream, encodeCrossoverStream } from "../../src/formats/protobuf/crossovers.js";
import { MAGIC } from "../../src/formats/protobuf/framing.js";
import { decodeEdited, encodeEdited } from "../../src/formats/store/records.js";
import { ingest, readFiles, verifyStore } from "../../src/index.js";
import { encodePasses } from "../../src/io/passes/encode.js";
import { CROSSOVER_COLUMNS, trackOf } from "../../src/model/crossover.js";
import { filterSamples, joinPieces, passBytes, passOf, selectSamples, viewSamples } from "../../src/model/pass.js";
import { lineStarts } from "../../src/model/swath.js";
import { collect, streamOf } from "../support/passes.js";
import { readWhole } from "../support/products.js";
import { scratchFolder } from "../support/scratch.js";
import { plainPass, swathOf } from "../support/swaths.js";

const swath = swathOf();
const rows = [...swath.rejection.keys()];
const track = {
  ...filterSamples(swathOf({ startSeconds: 1.6e9 }), (row) => row % 12 === 0),
  mission: "saral",
  crossTrackMetres: undefined,
};

async function bytesOf(passes, to = "protobuf") {
  const chunks = [];
  for await (const chunk of encodePasses(streamOf(passes), { to }, new Tally())) chunks.push(Buffer.from(chunk));
  return Buffer.concat(chunks);
}

/** The version in each header. It follows the magic, the header's tag and length, and its own tag. */
function versionsIn(bytes) {
  const versions = [];
  for (let at = bytes.indexOf(MAGIC); at >= 0; at = bytes.indexOf(MAGIC, at + 1)) versions.push(bytes[at + 15]);
  return versions;
}

test("the helpers of a pass carry the distances, and give none to a track", () => {
  expect([...selectSamples(swath, [11, 0]).crossTrackMetres]).toEqual([60_000, -60_000]);
  expect([...viewSamples(swath, 5, 7).crossTrackMetres]).toEqual([-10_000, 10_000]);
  const joined = joinPieces([selectSamples(swath, [1]), { ...selectSamples(swath, [2]), uncalibrated: true }]);
  expect([[...joined.crossTrackMetres], joined.uncalibrated]).toEqual([[-58_000, -56_000], true]);
  expect(passOf(swath, track).crossTrackMetres).toBeUndefined();
  expect(selectSamples(track, [0]).crossTrackMetres).toBeUndefined();
  expect(passBytes(swath) - passBytes({ ...swath, crossTrackMetres: undefined })).toBe(8 * 360);
  expect(lineStarts(swath.timeSeconds.subarray(0, 30))).toEqual([0, 12, 24, 30]);
});

test.each(["protobuf", "csv", "ndjson"])("swaths and tracks come back from %s in either order", async (to) => {
  const other = swathOf({ number: 8, startSeconds: 1.8e9, uncalibrated: true, anomaly: true });
  for (const passes of [
    [track, swath, other],
    [other, track, swath],
  ]) {
    const read = await readWhole(await bytesOf(passes, to));
    expect([read.error, read.rejected]).toEqual([undefined, {}]);
    expect(read.passes.map(plainPass)).toEqual([track, swath, other].map(plainPass));
  }
});

test("only a CSV that starts with a swath has the column, and every row fits its header", async () => {
  const linesOf = async (passes) =>
    String(await bytesOf(passes, "csv"))
      .trim()
      .split("\n");
  expect((await linesOf([swath]))[0]).toBe("mission,cycle,pass,time,lon,lat,height,sigma,swath_distance");
  expect(new Set((await linesOf([swath, track])).map((line) => line.split(",").length))).toEqual(new Set([9]));
  expect(new Set((await linesOf([track, swath])).map((line) => line.split(",").length))).toEqual(new Set([8]));
});

test("a long CSV of tracks may end in swaths", async () => {
  const tracks = Array.from({ length: 200 }, (_, number) => ({ ...track, number }));
  const { passes } = await readWhole(await bytesOf([...tracks, swath], "csv"));
  expect(passes.map(plainPass).at(-1)).toEqual(plainPass(swath));
});

test("a stream turns to version 2 at its first swath, and is not whole if it is cut there", async () => {
  expect(versionsIn(await bytesOf([track]))).toEqual([1]);
  expect(versionsIn(await bytesOf([swath, track]))).toEqual([2]);
  const mixed = await bytesOf([track, swath]);
  expect(versionsIn(mixed)).toEqual([1, 2]);
  const { error } = await readWhole(mixed.subarray(0, mixed.lastIndexOf(MAGIC)));
  expect(error.message).toMatch(/it was cut/);
});

test("crossovers keep their partners across the change of version", async () => {
  const crossings = (profile, partners) => ({
    track: trackOf(profile),
    profile,
    partners,
    ...Object.fromEntries(CROSSOVER_COLUMNS.map((name) => [name, new Float64Array(partners.length)])),
  });
  const first = crossings(track, []);
  const bytes = Buffer.concat(await collect(encodeCrossoverStream(streamOf([first, crossings(swath, [first.track])]))));
  const [, second] = await collect(decodeCrossoverStream({ name: "made", chunks: streamOf([bytes]) }));
  expect([versionsIn(bytes), second.partners[0].mission]).toEqual([[1, 2], "saral"]);
  expect(plainPass(second.profile)).toEqual(plainPass(swath));
});

test("GEODYN refuses a swath", async () => {
  await expect(bytesOf([swath], "geodyn")).rejects.toThrow(/swot-karin\/1\/7.*it is a swath/);
});

test("shuffled and overlapping pieces make one swath with each pixel once", async () => {
  const shuffled = selectSamples(
    swath,
    rows.map((row) => (row * 77) % 360).filter((row) => row < 250),
  );
  const { passes, rejected } = await readWhole(await bytesOf([selectSamples(swath, rows.slice(200)), shuffled]));
  expect([passes.map(plainPass), rejected]).toEqual([[plainPass(swath)], { "repeated sample": 50 }]);
});

test("a reprocessed swath stands, and pixels that it lacks take its lines' times", async () => {
  const later = swathOf({ startSeconds: 1.7e9 + 0.004 });
  const moved = { ...later, crossTrackMetres: later.crossTrackMetres.map((metres) => metres + 700) };
  const { passes, rejected } = await readWhole(await bytesOf([swath, filterSamples(moved, (row) => row % 12 > 0)]));
  expect(rejected).toEqual({ "repeated sample with another time": 330 });
  expect([...passes[0].timeSeconds]).toEqual([...later.timeSeconds]);
  expect([...passes[0].crossTrackMetres.subarray(0, 3)]).toEqual([-60_000, -57_300, -55_300]);
});

test("a swath is cut at a long gap, and by a region", async () => {
  const holed = filterSamples(swath, (row) => row < 120 || row >= 240);
  const { passes } = await readWhole(await bytesOf([holed]), { passGap: 2, region: "35/36/41/43" });
  expect(passes.map(({ crossTrackMetres }) => [crossTrackMetres.length, Math.min(...crossTrackMetres)])).toEqual([
    [60, 10_000],
    [60, 10_000],
  ]);
});

test("a store joins the parts of a swath, and takes version 3 for it", async () => {
  const folder = scratchFolder();
  const store = join(folder, "store");
  const add = async (name, pass) => {
    writeFileSync(join(folder, name), await bytesOf([pass]));
    await ingest(store, join(folder, name), { reference: "none" });
  };
  await add("track.pb", track);
  expect(verifyStore(store).version).toBe(1);
  await add("start.pb", selectSamples(swath, rows.slice(0, 200)));
  await add("end.pb", selectSamples(swath, rows.slice(100)));
  expect(verifyStore(store)).toMatchObject({ version: 3, passes: 2 });
  expect((await collect(readFiles(store))).map(plainPass)).toEqual([track, swath].map(plainPass));
});

test("a store's cache keeps the distances of the good pixels", () => {
  const [vectors, runs] = [new Float64Array(3 * 360).fill(1), Float64Array.of(0, 360)];
  const record = { sigmaEstimated: true, rejection: swath.rejection, good: swath, vectors, usualChord: 1, runs };
  const { good, ...rest } = decodeEdited(encodeEdited(record));
  expect(good.crossTrackMetres).toEqual(swath.crossTrackMetres);
  expect(rest).toMatchObject({ sigmaEstimated: true, vectors, runs });
});

test("a version 2 stream gives its track and its swath", async () => {
  const passes = await collect(readFiles(join(import.meta.dirname, "../fixtures/version-2/passes.pb")));
  expect(passes.map(plainPass)).toEqual([track, swathOf({ lines: 3, uncalibrated: true })].map(plainPass));
});
