import type { CachePart, Place } from "../../formats/store-manifest.js";
import {
  type CachedPass,
  type CrossingsRecord,
  encodeCached,
  encodeCrossings,
  encodeEdited,
  encodePlaces,
  OUTLINE_FIELDS,
  type StoredPass,
} from "../../formats/store-records.js";
import { CROSSOVER_COLUMNS, compareTracks, type Track, trackOf } from "../../model/crossover.js";
import { goodSamples, type Pass, passOf } from "../../model/pass.js";
import type { Reference } from "../../model/reference.js";
import { Tally } from "../../model/tally.js";
import { type Entry, makeCrosser } from "../../stages/cross/crosser.js";
import { CROSSING_FAULTS, type FaultListener } from "../../stages/cross/crossings.js";
import { crossFresh } from "../../stages/cross/fresh.js";
import { mayCross, outlineOf } from "../../stages/cross/outline.js";
import { PartnerRule } from "../../stages/cross/partners.js";
import { type Path, pathOf } from "../../stages/cross/path.js";
import { editPasses } from "../../stages/edit/edit.js";
import { mapEach } from "../iterate.js";
import { Arena, type FileWriter } from "./files.js";
import { type CacheOptions, cacheFingerprints, passDigest } from "./fingerprints.js";
import type { Store } from "./store.js";
import type { Transaction } from "./transaction.js";

const NOTHING = new Float64Array(0);

/** Holds the paths of a usual team. */
const TEAM_BYTES = 8 * 1024 * 1024;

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
    tally.warn("the cache was made with other settings or by another release, so it was made again for all passes");
    manifest.cache = undefined;
  }
  const cached = store.cachedPasses();
  const cachedIds = new Set(cached.map(({ id }) => id));
  const fresh = [...store.passes.values()].filter(({ id }) => !cachedIds.has(id));
  const levelOf = (passes: CachedPass[]): number =>
    new PartnerRule(passes.filter(({ sampleCount }) => sampleCount > 0).length, options.partners).level;
  if (fresh.length === 0 && levelOf(cached) >= (manifest.cache?.level ?? 0)) return;

  const part = new PartWriter(transaction.newFile("cache"));
  await editInto(part, store, fresh, options, reference);
  tally.count("passesEdited", fresh.length);
  const all = [...cached, ...part.passes];
  const level = levelOf(all);
  let parts = manifest.cache?.parts ?? [];
  if (level < (manifest.cache?.level ?? 0)) {
    // Fewer passes, or a wider bound, allow pairs that were never crossed.
    for (const pass of cached) part.copyPass(store, pass);
    parts = [];
  }
  await crossInto(part, store, parts.length > 0 ? cached : [], options, tally);
  manifest.cache = { ...fingerprints, level, parts: [...parts, part.finish()] };
}

/** The cache in one file, without what belongs to removed passes. */
export function compactCache(transaction: Transaction): void {
  const { store, manifest } = transaction;
  if (!manifest.cache) return;
  const part = new PartWriter(transaction.newFile("cache"));
  for (const pass of store.cachedPasses()) part.copyPass(store, pass);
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
  fresh: StoredPass[],
  options: CacheOptions,
  reference: Reference,
): Promise<void> {
  let [position, digest] = [0, 0];
  const note = (pass: Pass): undefined => {
    digest = passDigest(pass, reference);
  };
  const passes = mapEach(fresh, (pass) => store.read(pass));
  for await (const edited of editPasses(passes, options, reference, new Tally(), note)) {
    const good = goodSamples(edited);
    const track = trackOf(good);
    const path = track.sampleCount > 0 ? pathOf(track, good) : { vectors: NOTHING, runs: NOTHING, usualChord: 0 };
    const { sigmaEstimated, rejection } = edited;
    const { startSeconds, endSeconds, sampleCount } = track;
    const outlines = sampleCount > 0 ? outlineOf(path.vectors) : new Float64Array(OUTLINE_FIELDS);
    part.addPass(
      { id: fresh[position++].id, digest, startSeconds, endSeconds, sampleCount, outlines, outlineAt: 0 },
      encodeEdited({ ...path, sigmaEstimated, rejection, good }),
    );
  }
}

/** A track that leads back to its row in the cache. */
interface CachedTrack extends Track {
  row: CachedPass;
  fresh: boolean;
}

/** Crosses the part's passes with each other and with `older`, of which only those that may cross are read. */
async function crossInto(
  part: PartWriter,
  store: Store,
  older: CachedPass[],
  options: CacheOptions,
  tally: Tally,
): Promise<void> {
  part.file.flush();
  const tracks: CachedTrack[] = [];
  const enter = (row: CachedPass, fresh: boolean): void => {
    const { mission, cycle, number } = store.passes.get(row.id) as StoredPass;
    const { startSeconds, endSeconds, sampleCount } = row;
    if (sampleCount > 0) tracks.push({ mission, cycle, number, startSeconds, endSeconds, sampleCount, row, fresh });
  };
  for (const row of older) enter(row, false);
  for (const row of part.passes) enter(row, true);
  tracks.sort(compareTracks);
  const rowOf = (track: Track): CachedPass => (track as CachedTrack).row;
  const arena = new Arena(TEAM_BYTES);
  const pathAt = (place: number): Path => {
    const track = tracks[place];
    const { good, sigmaEstimated, vectors, usualChord, runs } = store.readEdited(track.row, arena);
    const { mission, cycle, number } = track;
    const pass = passOf({ mission, cycle, number, sigmaEstimated, anomaly: false }, good);
    return { track, pass, vectors, usualChord, runs };
  };
  const entries = tracks.map((track, place): Entry => ({ track, place, ticket: place }));
  const crosser = await makeCrosser(entries, options, { get: (place) => pathAt(place).pass, pathAt }, new Tally());
  // Quadratics leave the sampled tracks, so outlines say nothing of them.
  const near = (one: Entry, other: Entry): boolean =>
    options.method === "quadratic" || mayCross(tracks[one.place].row, tracks[other.place].row);
  let [faultPartners, faults]: number[][] = [[], []];
  const reject: FaultListener = (fault, earlier) => {
    faultPartners.push(rowOf(earlier).id);
    faults.push(CROSSING_FAULTS.indexOf(fault));
  };
  const isFresh = ({ place }: Entry): boolean => tracks[place].fresh;
  for (const [team, inTurn] of crosser.teams()) {
    const fresh = team.filter(isFresh);
    const mayMeet = (one: Entry, other: Entry): boolean => near(one, other) && inTurn(one, other);
    const met = team.filter((entry) => isFresh(entry) || fresh.some((other) => mayMeet(entry, other)));
    arena.reuse();
    // An index rules pairs out sooner than outlines do, and there is one where most of the team is fresh.
    for (const found of crossFresh(crosser, met, isFresh, met.length > 2 * fresh.length ? mayMeet : inTurn, reject)) {
      part.addCrossings({
        ...found,
        id: rowOf(found.track).id,
        partners: new Float64Array(found.partners.map((partner) => rowOf(partner).id)),
        faultPartners: new Float64Array(faultPartners),
        faults: new Float64Array(faults),
      });
      tally.count("crossoversFound", found.partners.length);
      [faultPartners, faults] = [[], []];
    }
  }
}

/** One file of a cache: records, and then the two tables that place them. */
class PartWriter {
  readonly passes: CachedPass[] = [];
  private readonly blocks: Place[] = [];

  constructor(readonly file: FileWriter) {}

  addPass(row: Omit<CachedPass, keyof Place | "file">, record: Float64Array | Uint8Array): void {
    this.passes.push({ ...row, ...this.file.append(record), file: this.file.name });
  }

  copyPass(store: Store, pass: CachedPass): void {
    this.addPass(pass, store.reader(pass.file).bytes(pass));
  }

  addCrossings(record: CrossingsRecord): void {
    if (record.partners.length + record.faults.length > 0) this.blocks.push(this.file.append(encodeCrossings(record)));
  }

  finish(): CachePart {
    const edited = this.file.append(encodeCached(this.passes));
    const crossovers = this.file.append(encodePlaces(this.blocks));
    return { ...this.file.finish(), edited, crossovers };
  }
}
