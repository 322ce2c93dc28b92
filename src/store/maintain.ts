import * as z from "zod";
import { DataError, UsageError } from "../common/errors.js";
import { Tally } from "../common/tally.js";
import { compareText } from "../common/text-order.js";
import { CacheDamage, filesOf, versionOf } from "../formats/store/manifest.js";
import type { StoredPass } from "../formats/store/records.js";
import { isoTime } from "../formats/text/time.js";
import { passLabel, UNNUMBERED } from "../model/pass.js";
import { help } from "../stages/options/schema.js";
import { Selector, selectOptions } from "../stages/read/select.js";
import { compactCache } from "./cache.js";
import { Store } from "./store.js";
import { changeStore } from "./transaction.js";

const { shape } = selectOptions;

export const removeOptions = z.object({
  mission: shape.mission.meta(help("LIST", "remove passes of these missions, as in jason-3,saral")),
  cycle: shape.cycle.meta(help("LIST", "of these cycles, as in 3,10-20")),
  pass: shape.pass.meta(help("LIST", "with these numbers, as in 3,10-20")),
  from: shape.from.meta(help("TIME", "with a sample at or after this time, UTC")),
  until: shape.until.meta(help("TIME", "with a sample up to this time; a date alone includes that day")),
});

export interface StoreSummary {
  /** The version of the store's format. */
  version: number;
  passes: number;
  samples: number;
  /** What the store has of each mission. The times are ISO 8601, in UTC. */
  missions: { mission: string; passes: number; samples: number; from: string; until: string }[];
  /** Files that `ingest` would skip. */
  files: number;
  /** How many batches of passes lie in files of their own. Compacting joins them. */
  segments: number;
  bytes: number;
  /** Replaced or removed, and taking room until the store is compacted. */
  removedPasses: number;
  /** Whether the store has a cache of edits and crossovers. */
  cached: boolean;
}

export function showStore(path: string): StoreSummary {
  return withStore(path, summaryOf);
}

/** Reads every byte of a store, and throws a DataError that names the first damaged file. */
export function verifyStore(path: string): StoreSummary {
  return withStore(path, (store) => {
    const { segments, cache } = store.manifest;
    for (const { passes } of segments) store.reader(passes.name).verify(passes);
    for (const pass of store.passes.values()) store.read(pass);
    for (const part of cache?.parts ?? []) store.reader(part.name, part.length).verify(part);
    return summaryOf(store);
  });
}

/** Removes, whole, each pass that has a sample which all the options choose. */
export async function removePasses(path: string, options: z.output<typeof removeOptions>): Promise<Tally> {
  if (Object.values(options).every((value) => value === undefined))
    throw new UsageError("say which passes to remove, with --mission, --cycle, --pass, --from or --until");
  const selector = new Selector(options, undefined, new Tally());
  return changeStore(path, async (transaction) => {
    const { store, manifest } = transaction;
    const lastNumbers = new Map<string, number>();
    const chosen = store.inTimeOrder().filter((stored) => {
      const pass = store.read(stored);
      // Reading joins the parts on several water bodies before it numbers them, so these have no number to go by.
      if (pass.number === UNNUMBERED && !pass.water) {
        // As reading the store numbers it.
        pass.number = (lastNumbers.get(passLabel(stored)) ?? 0) + 1;
        lastNumbers.set(passLabel(stored), pass.number);
      }
      return selector.select(pass, path) !== undefined;
    });
    if (chosen.length === 0) {
      const offered = selector.describeOffered();
      throw new DataError(`${path}: no pass matches, so none was removed${offered && `; the store has ${offered}`}`);
    }
    for (const { id } of chosen) transaction.removePass(id);
    // A file that may have given one of them is no longer all in the store.
    manifest.ingested = manifest.ingested.filter(
      ({ spanSeconds: span }) =>
        !span || !chosen.some(({ startSeconds, endSeconds }) => startSeconds <= span[1] && endSeconds >= span[0]),
    );
    const tally = new Tally();
    tally.count("passesRemoved", chosen.length);
    tally.count("passesLeft", store.passes.size);
    return tally;
  });
}

/** Rewrites a store as one segment and one file of cache, without its removed passes. */
export function compactStore(path: string): Promise<Tally> {
  return changeStore(path, async (transaction) => {
    const { store, manifest } = transaction;
    const tally = new Tally();
    tally.count("passesKept", store.passes.size);
    tally.count("bytesBefore", summaryOf(store).bytes);
    [manifest.segments, manifest.removed] = [[], []];
    await transaction.addSegment(store.inTimeOrder(), (pass) => store.read(pass));
    try {
      compactCache(transaction);
    } catch (error) {
      if (!(error instanceof CacheDamage)) throw error;
      manifest.cache = undefined;
      tally.warn("the cache was damaged and has been dropped; the next ingest makes it again");
    }
    tally.count("bytesAfter", summaryOf(store).bytes);
    return tally;
  });
}

function withStore<Result>(path: string, look: (store: Store) => Result): Result {
  const store = Store.open(path);
  try {
    return look(store);
  } finally {
    store.close();
  }
}

function summaryOf(store: Store): StoreSummary {
  const { manifest } = store;
  const passes = store.inTimeOrder();
  const samplesOf = (some: StoredPass[]): number => some.reduce((sum, pass) => sum + pass.sampleCount, 0);
  const missions = [...new Set(manifest.missions)].sort(compareText).flatMap((mission) => {
    const own = passes.filter((pass) => pass.mission === mission);
    if (own.length === 0) return [];
    const [from, until] = [own[0].startSeconds, own[own.length - 1].endSeconds].map((seconds) => isoTime(seconds));
    return { mission, passes: own.length, samples: samplesOf(own), from, until };
  });
  return {
    version: versionOf(manifest),
    passes: passes.length,
    samples: samplesOf(passes),
    missions,
    files: manifest.ingested.length,
    segments: manifest.segments.length,
    bytes: filesOf(manifest).reduce((sum, file) => sum + file.length, 0),
    removedPasses: manifest.removed.length,
    cached: manifest.cache !== undefined,
  };
}
