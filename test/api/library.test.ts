import { once } from "node:events";
import { createReadStream, createWriteStream, fstatSync, readdirSync } from "node:fs";
import { PassThrough, Readable, Writable } from "node:stream";
import { pipeline } from "node:stream/promises";
import { setImmediate } from "node:timers/promises";
import { expect, test, vi } from "vitest";
import * as altistream from "../../src/index.js";
import { largestDifference, workspace } from "../support/command.js";
import { collect, makePass } from "../support/passes.js";

const {
  adjust,
  apply,
  caps,
  collocate,
  cross,
  edit,
  encode,
  fit,
  fitCovariance,
  read,
  readFiles,
  run,
  simulate,
  sort,
} = altistream;
const { DataError, UsageError } = altistream;
const { path, grid } = workspace();
const GRID = { region: "26.5/42.5/40/48", spacing: 0.5 };
const PATIENT = { timeout: 60_000 };

await pipeline(simulate({ passes: 20 }), encode({ to: "geodyn" }), createWriteStream(path("sea.vbs")));
const result = await run(path("sea.vbs"), { ...GRID, threads: 1, out: path("run") });
const lines = (await pipeline(readFiles(path("sea.vbs")), edit(), caps(GRID), sort(), collect)).flat();

const discard = () => new Writable({ objectMode: true, write: (_item, _encoding, done) => done() });

/** Files are told apart and not only counted, since those of earlier tests' references close whenever they are collected. */
function openFiles() {
  return readdirSync("/dev/fd").flatMap((descriptor) => {
    try {
      const { ino, birthtimeMs } = fstatSync(Number(descriptor));
      return `${descriptor} ${ino} ${birthtimeMs}`;
    } catch {
      // This was the descriptor of the listing itself.
      return [];
    }
  });
}

const openedSince = (before) => openFiles().filter((file) => !before.includes(file));

/** A source that has given these items, and neither ends nor gives more. */
function stalled(...items) {
  const source = new PassThrough({ objectMode: true });
  for (const item of items) source.write(item);
  return source;
}

test("the stages in stream.pipeline give run's grids", async () => {
  const editing = edit();
  const passes = await pipeline(
    createReadStream(path("sea.vbs"), { highWaterMark: 999 }),
    read(),
    editing,
    fit(),
    collect,
  );
  const [solution] = await pipeline(Readable.from(passes), cross(), adjust(), collect);
  const adjusted = await pipeline(Readable.from(passes), apply({ solution }), collect);
  const [covariance] = await pipeline(Readable.from(adjusted), fitCovariance(), collect);
  const last = collocate({ covariance, solution, threads: 1 });
  const [grids] = await pipeline(Readable.from(adjusted), caps({ ...GRID, covariance }), sort(), last, collect);
  expect(grids).toEqual(result.grids);
  expect(editing.tally).toEqual(result.tallies.edit);
  await altistream.writeGrids(path("stages"), grids);
  expect(largestDifference(grid("stages/gravity.nc"), grid("run/gravity.nc"))).toBe(0);
});

test("what run wrote can be loaded, and repeats the run on a stream", async () => {
  expect(await altistream.loadSolution(path("run/solution.pb"))).toEqual(result.solution);
  expect((await altistream.loadCovariance(path("run/covariance.csv"))).model).toEqual(result.covariance.model);
  const again = await run(createReadStream(path("sea.vbs")), { config: path("run/pipeline.yaml"), threads: 1 });
  expect(again.grids).toEqual(result.grids);
});

test("a wrong option throws at once", () => {
  expect(() => edit({ spikeSigma: 4 })).toThrow(new UsageError("option spikeSigma is not known"));
  expect(() => caps({ ...GRID, spacing: -1 })).toThrow(/option spacing -1/);
  expect(() => collocate({})).toThrow(/covariance is required/);
});

test("stages that do not fit together say so", async () => {
  await expect(pipeline(createReadStream(path("sea.vbs")), edit(), discard())).rejects.toThrow(/takes passes/);
  await expect(pipeline(stalled(makePass()), adjust(), discard())).rejects.toThrow(/takes crossovers/);
  await expect(pipeline(Readable.from(lines), sort(), discard())).rejects.toThrow(/takes arrays of cap lines/);
  await expect(run(Buffer.from("lon,lat,height"))).rejects.toThrow(UsageError);
});

test("bad data rejects the pipeline and destroys the source", async () => {
  const source = stalled(Buffer.alloc(100_000));
  await expect(pipeline(source, read(), edit(), cross(), discard())).rejects.toThrow(DataError);
  expect(source.destroyed).toBe(true);
});

test("a source that fails rejects the pipeline, and run, with its cause", async () => {
  await expect(pipeline(createReadStream(path("none")), read(), edit(), discard())).rejects.toThrow(/ENOENT/);
  await expect(run(createReadStream(path("none")))).rejects.toThrow(/no such file/);
});

test("run closes its stream when it fails before reading it", async () => {
  const source = stalled();
  await expect(run(source, { reference: path("none.gfc") })).rejects.toThrow(/none.gfc: no such file/);
  expect(source.destroyed).toBe(true);
});

test("a reader that stops early ends the pipeline and closes the files", async () => {
  await pipeline(simulate({ passes: 300 }), encode(), createWriteStream(path("long.pb")));
  const before = openFiles();
  const source = readFiles(path("long.pb"));
  const stop = async (passes) => {
    for await (const _ of passes) break;
  };
  // Node itself may call this an abort.
  await pipeline(source, edit(), fit(), stop).catch((error) => expect(error.name).toBe("AbortError"));
  await vi.waitFor(() => expect([source.closed, openedSince(before)]).toEqual([true, []]), PATIENT);
});

test("a sort that is destroyed while it waits for input closes its spill file", async () => {
  const [before, sorting] = [openFiles(), sort({ memory: 0.001 })];
  const running = pipeline(stalled(Array(2000).fill("x".repeat(1000))), sorting, discard());
  await vi.waitFor(() => expect(openedSince(before)).toHaveLength(1), PATIENT);
  sorting.destroy(new Error("enough"));
  await expect(running).rejects.toThrow("enough");
  await vi.waitFor(() => expect(openedSince(before)).toEqual([]), PATIENT);
});

test("an abort ends collocation's threads", async () => {
  const [workers, controller] = [[], new AbortController()];
  const note = (worker) => workers.push(once(worker, "exit"));
  process.on("worker", note);
  // Blocks go to the threads in batches, so there must be enough of them to fill one.
  const byNode = caps({ ...GRID, spacing: 0.2, block: 1 });
  const many = (await pipeline(readFiles(path("sea.vbs")), edit(), byNode, sort(), collect)).flat();
  const stage = collocate({ covariance: result.covariance, threads: 2 });
  const running = pipeline(stalled(many.slice(0, -3)), stage, discard(), { signal: controller.signal });
  await vi.waitFor(() => expect(stage.tally.counts.blocks).toBeGreaterThan(0), PATIENT);
  controller.abort();
  await expect(running).rejects.toThrow(/aborted/);
  expect(await Promise.all(workers)).toHaveLength(2);
  process.off("worker", note);
});

test.each([
  ["edit, fit and encode", () => [edit({ reference: "none" }), fit(), encode()]],
  ["encode and read", () => [encode(), read()]],
  ["caps", () => [caps(GRID)]],
])("back-pressure reaches an endless source through %s", async (_, stages) => {
  const limit = 5000;
  let given = 0;
  function* endless() {
    for (; given < limit; given++) yield makePass({ number: given, start: 1e9 + 6000 * given, count: 600 });
    throw new Error("the source was never held back");
  }
  const full = new Writable({ objectMode: true, highWaterMark: 1, write: () => full.emit("first") });
  const running = pipeline(Readable.from(endless()), ...stages(), full);
  await Promise.race([once(full, "first"), running]);
  for (let before = -1; before !== given; ) {
    before = given;
    for (let turn = 0; turn < 20; turn++) await setImmediate();
  }
  full.destroy(new Error("held back"));
  await expect(running).rejects.toThrow(/^held back/);
  expect(given).toBeLessThan(limit / 5);
});
