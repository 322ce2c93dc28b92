import type { Tally } from "../common/tally.js";
import type { Source } from "../formats/source.js";
import { type CachedPass, withEditing } from "../formats/store-records.js";
import type { Reference } from "../geodesy/reference-field.js";
import { type PassCrossings, type Track, trackKey } from "../model/crossover.js";
import type { Pass } from "../model/pass.js";
import type { Crosser, Entry } from "../stages/cross/crosser.js";
import { CROSSING_FAULTS, filterCrossings } from "../stages/cross/crossings.js";
import { type CacheOptions, cacheFingerprints, passDigest } from "./fingerprints.js";
import type { Store, StoreSource } from "./store.js";

/**
 * Gives a run what a store has cached. A pass is known by its samples, so one that a selection has cut, or that another
 * input has added to, is simply not found, and is edited and crossed like any other.
 */
export class Recall {
  private store?: Store;
  private sameCrossing = false;
  private readonly bySamples = new Map<string, CachedPass>();
  /** The ids of the passes that were found, by the key of their tracks. */
  private readonly found = new Map<string, number>();

  constructor(
    private readonly options: CacheOptions,
    private readonly reference: Reference,
    private readonly tallies: { edit: Tally; cross: Tally },
  ) {}

  /** The same sources. The first store among them whose cache fits the options is kept open. */
  async *watch(sources: AsyncIterable<Source>): AsyncGenerator<Source> {
    for await (const source of sources) {
      if ("store" in source && !this.store) await this.consider((source as StoreSource).store);
      yield source;
    }
  }

  readonly edited = (pass: Pass): Pass | undefined => {
    if (!this.store) return undefined;
    const key = samplesKey(pass.mission, pass.timeSeconds[0], passDigest(pass, this.reference));
    const cached = this.bySamples.get(key);
    if (!cached) return undefined;
    this.bySamples.delete(key);
    this.found.set(trackKey({ ...pass, ...cached }), cached.id);
    this.tallies.edit.count("passesFromCache");
    return withEditing(pass, this.store.readEdited(cached));
  };

  /** All crossovers of the crosser's rule, if the cache holds those among the passes that were found. */
  readonly crossings = (crosser: Crosser): Iterable<PassCrossings> | undefined => {
    const cache = this.store?.manifest.cache;
    if (!cache || !this.sameCrossing || this.found.size === 0 || crosser.rule.level < cache.level) return undefined;
    return this.cachedAndFresh(this.store as Store, crosser);
  };

  close(): void {
    this.store?.close();
  }

  private async consider(store: Store): Promise<void> {
    this.tallies.edit.count("passesFromCache", 0);
    this.tallies.cross.count("crossoversFromCache", 0);
    const { editing, crossing } = await cacheFingerprints(this.options);
    if (store.manifest.cache?.editing !== editing) return;
    this.store = store.hold();
    this.sameCrossing = store.manifest.cache.crossing === crossing;
    for (const cached of store.cachedPasses().values()) {
      const { mission, startSeconds } = store.passes.get(cached.id);
      this.bySamples.set(samplesKey(mission, startSeconds, cached.digest), cached);
    }
  }

  private *cachedAndFresh(store: Store, crosser: Crosser): Generator<PassCrossings> {
    const tally = this.tallies.cross;
    const tracks = new Map<number, Track>();
    const fresh = new Set<Entry>();
    for (const entry of crosser.entries) {
      const id = this.found.get(trackKey(entry.track));
      if (id === undefined) fresh.add(entry);
      else tracks.set(id, entry.track);
    }
    for (const { id, partners: ids, faultPartners, faults, ...columns } of store.cachedCrossings()) {
      const track = tracks.get(id);
      if (!track) continue;
      const allowed = (partner?: Track): boolean => partner !== undefined && crosser.rule.dealOf(partner, track) >= 0;
      for (let row = 0; row < faults.length; row++)
        if (allowed(tracks.get(faultPartners[row]))) tally.reject(CROSSING_FAULTS[faults[row]]);
      const partners = Array.from(ids, (partner) => tracks.get(partner) as Track);
      const crossings = filterCrossings({ ...columns, track, partners }, (row) => allowed(partners[row]));
      tally.count("crossoversFromCache", crossings.partners.length);
      yield crossings;
    }
    yield* crosser.findFresh((entry) => fresh.has(entry));
  }
}

function samplesKey(mission: string, startSeconds: number, digest: number): string {
  return `${startSeconds} ${digest} ${mission}`;
}
