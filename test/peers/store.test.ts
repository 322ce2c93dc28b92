import { spawnSync } from "node:child_process";
import { cpSync, readdirSync, rmSync } from "node:fs";
import { writeFile } from "node:fs/promises";
import { join } from "node:path";
import { expect, test } from "vitest";
import { compactStore, ingest, showStore, verifyStore } from "../../src/index.js";
import { Random } from "../../src/numerics/random.js";
import { CHECKOUT } from "../support/command.js";
import { crossingPasses } from "../support/passes.js";
import { scratchFolder } from "../support/scratch.js";
import { bytesOf, contentOf, described } from "../support/store.js";

const NONE = { reference: "none" };

function command(fault, words) {
  const hook = join(CHECKOUT, "test/support/fault.js");
  return spawnSync(process.execPath, ["--import", hook, join(CHECKOUT, "dist/cli/main.js"), ...words], {
    env: { ...process.env, FAULT: fault },
    encoding: "utf8",
  });
}

/** A store that grows by a pass a step, while an earlier pass is reprocessed. */
async function growingStore() {
  const folder = scratchFolder();
  const [store, file] = [join(folder, "store"), join(folder, "batch.pb")];
  const version = (height) => crossingPasses({ count: 60, fields: () => ({ height: () => height }) });
  let passes = version(0).slice(0, 4);
  await ingest(store, bytesOf(passes), NONE);
  const words = { ingest: ["ingest", store, file, "--reference", "none"], compact: ["store", "compact", store] };
  return {
    store,
    words,
    async step(kind, height) {
      const before = described(passes);
      if (kind === "compact") return { before, after: before, finish: () => compactStore(store) };
      const batch = [version(height)[height % passes.length], version(height)[passes.length]];
      await writeFile(file, bytesOf(batch));
      passes = [...passes.filter(({ number }) => number !== batch[0].number), ...batch];
      return { before, after: described(passes), finish: () => ingest(store, file, NONE) };
    },
    /** How many calls the command makes, tried on a copy. */
    calls(kind) {
      const copy = join(folder, "copy");
      cpSync(store, copy, { recursive: true });
      const { stdout } = command(
        "count:0",
        words[kind].map((word) => (word === store ? copy : word)),
      );
      rmSync(copy, { recursive: true });
      return Number(stdout);
    },
  };
}

function expectNoLeftovers(store) {
  expect(readdirSync(store)).toEqual(["altistream.manifest", "altistream.segments"]);
  expect(readdirSync(join(store, "altistream.segments")).length).toBeLessThanOrEqual(3 * showStore(store).segments);
}

test("after each of 100 seeded kills in ingest and compaction the store verifies, as it was before or after", async () => {
  const { store, words, step, calls } = await growingStore();
  const [random, counts, outcomes] = [new Random(7), {}, new Set()];
  for (let round = 1; round <= 100; round++) {
    const kind = round % 3 === 0 ? "compact" : "ingest";
    const { before, after, finish } = await step(kind, round);
    counts[kind] ??= calls(kind);
    const { signal, stderr } = command(`kill:${1 + Math.floor(random.uniform(0, counts[kind]))}`, words[kind]);
    expect(signal, stderr).toBe("SIGKILL");
    verifyStore(store);
    const content = await contentOf(store);
    expect([before, after]).toContainEqual(content);
    if (kind === "ingest") outcomes.add(content.length === after.length);
    await finish();
    expect(await contentOf(store)).toEqual(after);
    expectNoLeftovers(store);
  }
  expect(outcomes.size).toBe(2);
}, 600_000);

test("a kill at any call of the first ingest does not stop the next from making the store", async () => {
  const folder = scratchFolder();
  const [file, passes] = [join(folder, "batch.pb"), crossingPasses({})];
  await writeFile(file, bytesOf(passes));
  for (let call = 1; call <= 12; call++) {
    const store = join(folder, `store${call}`);
    expect(command(`kill:${call}`, ["ingest", store, file, "--reference", "none"]).signal).toBe("SIGKILL");
    await ingest(store, file, NONE);
    expect(await contentOf(store)).toEqual(described(passes));
    expectNoLeftovers(store);
  }
});

test("a disk that fills at any call of an ingest is named, and leaves the store as it was before or after", async () => {
  const { store, words, step, calls } = await growingStore();
  for (let call = 1, count = 1; call <= count; call++) {
    const { before, after, finish } = await step("ingest", call);
    if (call === 1) count = calls("ingest");
    const { status, stderr } = command(`full:${call}`, words.ingest);
    if (status !== 0) expect(stderr).toMatch(/^altistream ingest: .*store.*: the disk is full\n$/);
    verifyStore(store);
    expect(status === 0 ? [after] : [before, after]).toContainEqual(await contentOf(store));
    await finish();
    expectNoLeftovers(store);
  }
});
