import { mkdirSync, readdirSync, readFileSync, renameSync, rmSync, utimesSync, writeFileSync } from "node:fs";
import { writeFile } from "node:fs/promises";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { decodePassStream } from "../../src/formats/protobuf/passes.js";
import { compactStore, ingest, removeFromStore, run, showStore, simulate, verifyStore } from "../../src/index.js";
import { filterSamples, joinPieces } from "../../src/model/pass.js";
import { Random } from "../../src/numerics/random.js";
import { Lock } from "../../src/store/lock.js";
import { openInputs } from "../../src/store/sources.js";
import { changeStore } from "../../src/store/transaction.js";
import { expectRefusal, largestDifference, workspace } from "../support/command.js";
import { collect, crossingPasses, makePass, shuffled, sourceOf, streamOf } from "../support/passes.js";
import { scratchFolder } from "../support/scratch.js";
import { bytesOf, contentOf, described, filesIn } from "../support/store.js";

const NONE = { reference: "none" };
const GRID = { spacing: 1, cap: 0.4, threads: 1 };
const sea = await collect(simulate({ passes: 60 }));
const few = crossingPasses({ count: 3 });
const newStore = () => join(scratchFolder(), "store");
const add = async (store, passes, options = NONE) => (await ingest(store, bytesOf(passes), options)).tallies.ingest;
const raised = (pass) => ({ ...pass, heightMetres: pass.heightMetres.map((height) => height + 0.5) });
const part = (pass, from, to) => filterSamples(pass, (row) => row >= from && row < to);

async function storeOf(passes, options = NONE) {
  const store = newStore();
  await add(store, passes, options);
  return store;
}

const runsOfSea = new Map();

/** Several tests compare with the same run of the whole sea, so each is made once. */
function runOfSea(options) {
  const key = JSON.stringify(options);
  if (!runsOfSea.has(key)) runsOfSea.set(key, run(bytesOf(sea), { ...GRID, ...options }));
  return runsOfSea.get(key);
}

/** Compares grids and counts with those of a run on `bytes`, or else on the sea, and gives what came from the cache. */
async function expectOneShot(input, options, bytes) {
  const found = await run(input, { ...GRID, ...options });
  const expected = await (bytes ? run(bytes, { ...GRID, ...options }) : runOfSea(options));
  expect(largestDifference(found.grids.geoid, expected.grids.geoid)).toBeLessThan(0.001);
  for (const stage of ["edit", "fit", "cross", "adjust"]) {
    expect(found.tallies[stage].counts).toMatchObject(expected.tallies[stage].counts);
    expect(found.tallies[stage].rejected).toEqual(expected.tallies[stage].rejected);
  }
  const { edit, cross } = found.tallies;
  return { passes: edit.counts.passesFromCache, share: cross.counts.crossoversFromCache / cross.counts.crossoversOut };
}

describe("run on a store", () => {
  test.each([{}, { partners: 16 }, { method: "quadratic" }])(
    "batches in any order, with repeats and parts, give the one-shot grid and counts with %o",
    async (options) => {
      const random = new Random(5);
      const pieces = sea.flatMap((pass, index) =>
        index % 4 || pass.timeSeconds.length < 30
          ? [pass]
          : [part(pass, 0, 10), part(pass, 10, 22), part(pass, 20, 999)],
      );
      const [store, order] = [newStore(), shuffled([...pieces, ...sea.slice(5, 15)], random)];
      for (let start = 0; start < order.length; start += 17) await add(store, order.slice(start, start + 17), options);
      expect(await contentOf(store)).toEqual(described(sea));
      const cached = await expectOneShot(store, options);
      expect(cached.passes).toBe(60);
      expect(cached.share).toBeGreaterThan(0.8);
      await compactStore(store);
      expect(await expectOneShot(store, options)).toEqual(cached);
    },
  );

  test("a table with no pass numbers, cut anywhere and ingested backwards, is numbered as in one shot", async () => {
    const rows = sea
      .toSorted((one, other) => one.timeSeconds[0] - other.timeSeconds[0])
      .flatMap((pass) =>
        Array.from(pass.timeSeconds, (time, row) =>
          [
            new Date(time * 1000).toISOString(),
            pass.longitudeDegrees[row],
            pass.latitudeDegrees[row],
            pass.heightMetres[row],
          ].join(),
        ),
      );
    const table = (some) => streamOf([`time,lon,lat,height\n${some.join("\n")}\n`]);
    const [store, options] = [newStore(), { partners: 16, dropPasses: "7" }];
    for (let end = rows.length; end > 0; end -= 900)
      await ingest(store, table(rows.slice(Math.max(0, end - 900), end)), options);
    expect(showStore(store).passes).toBe(60);
    expect((await expectOneShot(store, options, table(rows))).passes).toBe(59);
    await removeFromStore(store, { pass: "1-3" });
    expect(showStore(store).passes).toBe(57);
  });

  test("the cache serves what a selection leaves whole and other inputs leave alone, and run changes nothing", async () => {
    const store = await storeOf(sea.slice(0, 50), {});
    const [before, extra] = [filesIn(store), join(scratchFolder(), "more.pb")];
    await writeFile(extra, bytesOf(sea.slice(50)));
    const cached = await expectOneShot([extra, join(store, "..")], { region: "27/38/40/48" });
    expect(cached.passes).toBeGreaterThan(20);
    expect(cached.passes).toBeLessThan(50);
    expect(cached.share).toBeGreaterThan(0.3);
    expect(filesIn(store)).toEqual(before);
  });

  test("other settings pass over the part of the cache that they would change", async () => {
    const store = await storeOf(sea, { partners: 16 });
    expect(await expectOneShot(store, { spikeSigmas: 3 })).toEqual({ passes: 0, share: 0 });
    expect(await expectOneShot(store, { partners: 16, minAngle: 30 })).toEqual({ passes: 60, share: 0 });
    expect(await expectOneShot(store, {})).toEqual({ passes: 60, share: 0 });
    expect((await add(store, sea.slice(0, 1), { minAngle: 30 })).warnings).toEqual([
      expect.stringMatching(/made again/),
    ]);
    expect(await expectOneShot(store, { minAngle: 30 })).toEqual({ passes: 60, share: 1 });
  });

  test("crossovers of replaced and removed passes are not used, and pairs that a removal allows are crossed", async () => {
    const options = { partners: 40 };
    const store = await storeOf(sea, options);
    const passes = sea.map((pass, index) => (index % 5 ? pass : raised(pass)));
    await add(store, passes, options);
    expect((await expectOneShot(store, options, bytesOf(passes))).passes).toBe(60);
    await removeFromStore(store, { mission: "seasat" });
    const left = passes.filter(({ mission }) => mission !== "seasat");
    expect(await expectOneShot(store, options, bytesOf(left))).toEqual({ passes: left.length, share: 0 });
    await add(store, left.slice(0, 1), options);
    expect((await expectOneShot(store, options, bytesOf(left))).share).toBe(1);
  });

  test("a reference file is known by its content", async () => {
    const { path, call } = workspace();
    const make = (degree) => call(`altistream reference --region 25/40/39/48 --max-degree ${degree} --out model`);
    await make(20);
    const store = await storeOf(few, { reference: path("model/geoid.nc") });
    renameSync(path("model"), path("moved"));
    expect((await add(store, few, { reference: path("moved/geoid.nc") })).counts.passesEdited).toBeUndefined();
    await make(30);
    expect((await add(store, few, { reference: path("model/geoid.nc") })).counts.passesEdited).toBe(6);
  });
});

describe("ingest", () => {
  test("the same pass again, or a part of it, changes no byte", async () => {
    const store = await storeOf(few);
    const before = filesIn(store);
    expect((await add(store, [few[0], part(few[1], 5, 20)])).counts).toEqual({ passesAdded: 0, passesUnchanged: 2 });
    expect(filesIn(store)).toEqual(before);
  });

  test("a reprocessed pass replaces the samples that it has and says so, also when its times have moved", async () => {
    const store = await storeOf(few);
    const again = [
      raised(part(few[0], 3, 50)),
      { ...few[1], timeSeconds: few[1].timeSeconds.map((time) => time + 0.2) },
    ];
    const { counts, warnings } = await add(store, again);
    expect(counts).toMatchObject({ passesReplaced: 2, passesEdited: 2 });
    expect(warnings[0]).toMatch(/pass test\/0\/1 .*the 47 new samples replace/);
    const mended = joinPieces([part(few[0], 0, 3), again[0], part(few[0], 50, 60)]);
    expect(await contentOf(store)).toEqual(described([mended, again[1], ...few.slice(2)]));
  });

  test("interleaved parts are joined, and the two halves of a revolution stay apart", async () => {
    const [rising, falling] = [makePass(), makePass({ from: [36, 44.9], to: [39, 42], start: 1e9 + 600 })];
    const store = await storeOf([filterSamples(rising, (row) => row % 2 === 0)]);
    expect((await add(store, [falling])).counts.passesAdded).toBe(1);
    expect((await add(store, [filterSamples(rising, (row) => row % 2 === 1)])).counts).toMatchObject({
      passesJoined: 1,
      passesEdited: 1,
    });
    expect(await contentOf(store)).toEqual(described([rising, falling]));
  });

  test("a file is skipped unless it has changed, is read otherwise, or may have lost passes to a removal", async () => {
    const folder = scratchFolder();
    const again = async (options) =>
      (await ingest(join(folder, "store"), folder, { ...NONE, ...options })).tallies.ingest.counts;
    await writeFile(join(folder, "a.pb"), bytesOf(few.slice(0, 2)));
    await writeFile(join(folder, "b.pb"), bytesOf(few.slice(2, 4)));
    expect(await again({ pass: "1-3" })).toMatchObject({ passesAdded: 3 });
    expect(await again()).toMatchObject({ passesAdded: 1, passesUnchanged: 3 });
    writeFileSync(join(folder, "README"), "Nothing but words.\n");
    expect(await again()).toEqual({ passesAdded: 0, filesSkipped: 2 });
    await writeFile(join(folder, "b.pb"), bytesOf(few.slice(2)));
    expect(await again()).toMatchObject({ passesAdded: 2, filesSkipped: 2 });
    await removeFromStore(join(folder, "store"), { pass: "1" });
    expect(await again()).toMatchObject({ passesAdded: 1, passesUnchanged: 1, filesSkipped: 2 });
  });

  test("a bad file leaves the store as it was", async () => {
    const store = await storeOf(few.slice(0, 2));
    const [before, bytes] = [filesIn(store), Buffer.concat(await collect(bytesOf(few)))];
    await expect(ingest(store, streamOf([bytes.subarray(0, -9)]), NONE)).rejects.toThrow(/trailer/);
    expect(filesIn(store)).toEqual(before);
  });

  test("the commands take stdin and a pipeline file, and refuse what is no store or no choice", async () => {
    const { call, tryCall, write, read } = workspace();
    write("job.yaml", "spike-sigmas: 4\nspacing: 1\nmax-degree: 30\n");
    await call(`altistream simulate --passes 12 | altistream ingest store --config job.yaml
      altistream run store --config job.yaml --threads 1 --out result
      altistream store compact store; altistream store verify store`);
    expect(JSON.parse(read("result/summary.json")).stages.edit.passesFromCache).toBe(12);
    expect(String(read("result/report.html"))).toContain("12 of 12 edited passes");
    expect(JSON.parse(await call("altistream store show store"))).toMatchObject({
      version: 1,
      passes: 12,
      cached: true,
    });
    expectRefusal(await tryCall("altistream ingest result store"), 1, /result: is not a store/);
    expectRefusal(await tryCall("altistream store remove store"), 2, /say which passes/);
    expectRefusal(await tryCall("altistream store remove store --mission saral"), 1, /no pass matches.*"seasat"/);
  });
});

describe("a store's safety", () => {
  const fileOf = (store, ending) =>
    join(
      store,
      Object.keys(filesIn(store)).find((name) => name.endsWith(ending)),
    );
  const flip = (path) => {
    const bytes = readFileSync(path);
    bytes[bytes.length >> 2] ^= 1;
    writeFileSync(path, bytes);
  };
  const cut = (path) => writeFileSync(path, readFileSync(path).subarray(0, -8));

  test.each([".pb", ".index", ".manifest"])(
    "a flipped, cut or missing %s is named, even with skipBad",
    async (ending) => {
      for (const harm of [flip, cut, rmSync]) {
        const store = await storeOf(few);
        const path = fileOf(store, ending);
        harm(path);
        const before = filesIn(store);
        expect(() => verifyStore(store)).toThrow(path);
        await expect(run(store, { ...NONE, skipBad: true })).rejects.toThrow(path);
        await expect(compactStore(store)).rejects.toThrow(path);
        expect(filesIn(store)).toEqual(before);
      }
    },
  );

  test("a damaged cache is named, costs no sample, and is dropped by compaction", async () => {
    for (const harm of [flip, cut, rmSync]) {
      const store = await storeOf(few);
      const path = fileOf(store, ".cache");
      harm(path);
      expect(() => verifyStore(store)).toThrow(path);
      await expect(run(store, NONE)).rejects.toThrow(path);
      expect((await compactStore(store)).warnings).toEqual([expect.stringMatching(/dropped/)]);
      expect(verifyStore(store)).toMatchObject({ passes: 6, cached: false });
      expect((await add(store, few)).counts.passesEdited).toBe(6);
    }
  });

  test("a newer version is refused by readers and writers", async () => {
    const store = await storeOf(few);
    writeFileSync(join(store, "altistream.manifest"), "altistream store 4 and whatever comes then\n");
    expect(() => showStore(store)).toThrow(/store version 4, and this release reads up to 3; upgrade/);
    await expect(add(store, few)).rejects.toThrow(/store version 4/);
  });

  test("a segment is a stream of passes like any other", async () => {
    const stream = sourceOf(readFileSync(fileOf(await storeOf(few), ".pb")));
    expect(described(await collect(decodePassStream(stream)))).toEqual(described(few));
  });

  test("a reader keeps the store that it opened through a removal and a compaction", async () => {
    const store = await storeOf(few);
    for await (const source of openInputs([store])) {
      await removeFromStore(store, { pass: "1-5" });
      await compactStore(store);
      expect(described(await collect(decodePassStream(source)))).toEqual(described(few));
    }
    expect(await contentOf(store)).toEqual(described(few.slice(5)));
  });

  test("a second writer is refused, and of several at once each is either acknowledged or absent", async () => {
    const store = await storeOf(few.slice(0, 1));
    await changeStore(store, () => expect(add(store, few)).rejects.toThrow(`process ${process.pid} on`));
    const { path, attempt } = workspace();
    for (const pass of few) await writeFile(path(`${pass.number}.pb`), bytesOf([pass]));
    const ends = await Promise.all(
      few.slice(0, 4).map(({ number }) => attempt(`altistream ingest s ${number}.pb --reference none`)),
    );
    for (const end of ends.filter(({ code }) => code !== 0)) expectRefusal(end, 1, /is writing to this store/);
    expect(await contentOf(path("s"))).toEqual(described(few.filter((_, index) => ends[index]?.code === 0)));
  });

  test("another host's claim holds until it falls silent, and its writer can then commit nothing", async () => {
    const store = await storeOf(few.slice(0, 1));
    const claim = join(store, ".writer-1-1-1-00-elsewhere");
    mkdirSync(claim);
    await expect(add(store, few)).rejects.toThrow(/process 1 on elsewhere/);
    utimesSync(claim, 1e9, 1e9);
    const deposed = changeStore(store, async (transaction) => {
      transaction.removePass(0);
      for (const name of readdirSync(store)) if (name.startsWith(".")) rmSync(join(store, name), { recursive: true });
      await add(store, few);
    });
    await expect(deposed).rejects.toThrow(/another writer took the store/);
    expect(await contentOf(store)).toEqual(described(few));
  });

  test("a dead writer's claim does not block, though another process has its id", async () => {
    const store = await storeOf(few.slice(0, 1));
    const lock = await Lock.take(store);
    const claim = lock.path.replace(/(\.writer-\d+)-\d+/, "$1-5");
    renameSync(lock.path, claim);
    lock.release();
    if (process.platform !== "linux") utimesSync(claim, 1e9, 1e9);
    expect((await add(store, few)).counts.passesAdded).toBe(5);
    expect(readdirSync(store)).toEqual(["altistream.manifest", "altistream.segments"]);
  });
});
