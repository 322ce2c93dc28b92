import { mapEach } from "../common/iterate.js";
import { Tally } from "../common/tally.js";
import { encodeEdited, OUTLINE_FIELDS } from "../formats/store/records.js";
import type { Reference } from "../geodesy/reference-field.js";
import { CROSSOVER_COLUMNS, trackOf } from "../model/crossover.js";
import { goodSamples, type Pass } from "../model/pass.js";
import { outlineOf } from "../stages/cross/outline.js";
import { PartnerRule } from "../stages/cross/partners.js";
import { pathOf } from "../stages/cross/path.js";
import { editPasses } from "../stages/edit/edit.js";
import { crossInto } from "./cache-crossing.js";
import { PartWriter } from "./cache-part.js";
import { type CacheOptions, cacheFingerprints, passDigest } from "./fingerprints.js";
import type { Store } from "./store.js";
import type { Transaction } from "./transaction.js";

const NOTHING = new Float64Array(0);

/** Edits and crosses the passes that the cache lacks: all of them, if other settings made it. */
export async function updateCache(
  transaction: Transaction,
  options: CacheOptions,
  reference: Reference,
  tally: Tally,
): Promise<void> {
  const { store, manifest } = transaction;
  const fingerprints = await cacheFingerprints(options);
  const { cache: old } = manifest;
  if (old && (old.editing !== fingerprints.editing || old.crossing !== fingerprints.crossing)) {
    tally.warn(
      "the cache was made with other settings or by another release, so it was made again for all passes; to avoid that, give every ingest the same settings",
    );
    manifest.cache = undefined;
  }
  const cached = store.cachedPasses();
  const fresh = [...store.passes.keys()].filter((id) => !cached.has(id));
  let usable = [...cached.values()].filter(({ sampleCount }) => sampleCount > 0).length;
  const levelSuffices = (): boolean => new PartnerRule(usable, options.partners).level >= (manifest.cache?.level ?? 0);
  if (fresh.length === 0 && levelSuffices()) return;

  const part = new PartWriter(transaction.newFile("cache"));
  await editInto(part, store, fresh, options, reference);
  tally.count("passesEdited", fresh.length);
  usable += part.passes.filter(({ sampleCount }) => sampleCount > 0).length;
  // Fewer passes, or a wider bound, allow pairs that were never crossed.
  const kept = levelSuffices() ? manifest.cache?.parts : undefined;
  if (!kept) for (const pass of cached.values()) part.copyPass(store, pass);
  const rule = new PartnerRule(usable, options.partners);
  crossInto(part, transaction, kept ? [...cached.values()] : [], rule, options, tally);
  manifest.cache = { ...fingerprints, level: rule.level, parts: [...(kept ?? []), part.finish()] };
}

/** The cache in one file, without what belongs to removed passes. */
export function compactCache(transaction: Transaction): void {
  const { store, manifest } = transaction;
  if (!manifest.cache) return;
  const part = new PartWriter(transaction.newFile("cache"));
  for (const pass of store.cachedPasses().values()) part.copyPass(store, pass);
  for (const record of store.cachedCrossings()) {
    if (!store.passes.has(record.id)) continue;
    const live = (column: Float64Array, ids: Float64Array): Float64Array =>
      column.filter((_, row) => store.passes.has(ids[row]));
    const kept = { ...record };
    for (const name of [...CROSSOVER_COLUMNS, "partners"] as const) kept[name] = live(record[name], record.partners);
    for (const name of ["faults", "faultPartners"] as const) kept[name] = live(record[name], record.faultPartners);
    part.addCrossings(kept);
  }
  manifest.cache.parts = [part.finish()];
}

async function editInto(
  part: PartWriter,
  store: Store,
  ids: number[],
  options: CacheOptions,
  reference: Reference,
): Promise<void> {
  let [position, digest] = [0, 0];
  const note = (pass: Pass): undefined => {
    digest = passDigest(pass, reference);
  };
  const passes = mapEach(ids, (id) => store.read(store.stored(id)));
  for await (const edited of editPasses(passes, options, reference, new Tally(), note)) {
    const good = goodSamples(edited);
    const track = trackOf(good);
    const path = track.sampleCount > 0 ? pathOf(track, good) : { vectors: NOTHING, runs: NOTHING, usualChord: 0 };
    const { sigmaEstimated, rejection } = edited;
    const { startSeconds, endSeconds, sampleCount } = track;
    const outline = sampleCount > 0 ? outlineOf(path.vectors) : new Float64Array(OUTLINE_FIELDS);
    part.addPass(
      { id: ids[position++], digest, startSeconds, endSeconds, sampleCount, outline },
      encodeEdited({ ...path, sigmaEstimated, rejection, good }),
    );
  }
}
