import { readdirSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { afterEach, expect, test, vi } from "vitest";
import { sortLines } from "../../src/io/spill/line-sort.js";
import { NumberSort } from "../../src/io/spill/number-sort.js";
import { ScratchFile } from "../../src/io/spill/scratch.js";
import { SpillFile } from "../../src/io/spill/spill-file.js";
import { collect, makePass, streamOf } from "../support/passes.js";
import { scratchFolder } from "../support/scratch.js";

const SEEDED = { seed: 1989, numRuns: 60 };
const sorted = async (batches, megabytes) => (await collect(sortLines(streamOf(batches), megabytes))).flat();
const byBytes = (first, second) => Buffer.compare(Buffer.from(first), Buffer.from(second));

afterEach(() => vi.unstubAllEnvs());

test("the external sort gives what a plain sort gives, whatever its budget", () =>
  fc.assert(
    fc.asyncProperty(
      fc.array(fc.array(fc.oneof(fc.string(), fc.constantFrom("", "a", "a\tb"))), { maxLength: 40, size: "max" }),
      fc.constantFrom(1e-6, 1e-3, 1),
      async (batches, megabytes) => {
        expect(await sorted(batches, megabytes)).toEqual(batches.flat().sort(byBytes));
      },
    ),
    SEEDED,
  ));

test("runs of many pages merge in order", async () => {
  const line = (rank) => String(rank).padStart(5, "0").padEnd(200, "x");
  // 7,919 is prime, so its multiples visit every rank once.
  const batches = Array.from({ length: 100 }, (_, batch) =>
    Array.from({ length: 200 }, (_, row) => line(((200 * batch + row) * 7919) % 20_000)),
  );
  expect(await sorted(batches, 1)).toEqual(Array.from({ length: 20_000 }, (_, rank) => line(rank)));
});

test("numbers come back by key and in the order of adding, whatever the budget", () =>
  fc.assert(
    fc.property(
      fc.array(fc.tuple(fc.nat(12), fc.float64Array({ minLength: 1, maxLength: 90, size: "max" })), { size: "medium" }),
      fc.constantFrom(1, 2000, 1e6),
      (lists, budget) => {
        const sort = new NumberSort(budget);
        for (const [key, numbers] of lists) sort.add(key, numbers);
        const keys = [...new Set(lists.map(([key]) => key))].sort((one, other) => one - other);
        const numbersOf = (wanted) => lists.flatMap(([key, numbers]) => (key === wanted ? [...numbers] : []));
        expect(Array.from(sort.sorted(), ([key, numbers]) => [key, [...numbers]])).toEqual(
          keys.map((key) => [key, numbersOf(key)]),
        );
        sort.close();
      },
    ),
    SEEDED,
  ));

test("a scratch file keeps pieces both smaller and larger than its buffer", () => {
  const scratch = new ScratchFile();
  const pieces = [10, 700_000, 700_000, 3_000_000, 5].map((length, nth) => Buffer.alloc(length, `piece ${nth}`));
  const offsets = pieces.map((piece) => scratch.append(piece));
  for (const [nth, piece] of pieces.entries())
    expect(scratch.read(offsets[nth], piece.length).equals(piece)).toBe(true);
  scratch.close();
});

test("the spill gives each pass back, from memory or disk, between puts", () =>
  fc.assert(
    fc.asyncProperty(fc.array(fc.integer({ min: 1, max: 50 })), fc.nat(5000), async (counts, budget) => {
      const spill = new SpillFile(budget);
      const passes = counts.map((count, number) => makePass({ count, number }));
      const tickets = [];
      for (const [index, pass] of passes.entries()) {
        tickets.push(spill.put(pass));
        expect(spill.get(tickets[index >> 1])).toEqual(passes[index >> 1]);
      }
      expect(await collect(spill.passes())).toEqual(passes);
      spill.close();
    }),
    { ...SEEDED, numRuns: 25 },
  ));

test("spilled data has no name on disk, so that a kill leaves nothing", () => {
  const folder = scratchFolder();
  vi.stubEnv("TMPDIR", folder);
  const spill = new SpillFile(0);
  expect(spill.get(spill.put(makePass()))).toEqual(makePass());
  expect(readdirSync(folder)).toEqual([]);
  spill.close();
});

test("only data past the budget needs TMPDIR, and a bad one is named", async () => {
  vi.stubEnv("TMPDIR", join(scratchFolder(), "missing"));
  expect(await sorted([["b"], ["a"]], 1)).toEqual(["a", "b"]);
  await expect(sorted([["b"], ["a"]], 1e-6)).rejects.toThrow(/missing \(set by TMPDIR\): no such file/);
});
