import type { Tally } from "../common/tally.js";
import { type CachedPass, withEditing } from "../formats/store/records.js";
import type { Reference } from "../geodesy/reference-field.js";
import { type PassCrossings, type Track, trackKey, trackOf } from "../model/crossover.js";
import { goodSamples, type Pass, type PassName } from "../model/pass.js";
import type { KnownCrossings } from "../stages/cross/cross.js";
import { CROSSING_FAULTS, filterCrossings } from "../stages/cross/crossings.js";
import type { PartnerRule } from "../stages/cross/partners.js";
import { type CacheOptions, cacheFingerprints, passDigest } from "./fingerprints.js";
import { Store } from "./store.js";

/** Which passes of a run were found in a store's cache. It is plain data, so one task can hand it to the next. */
export interface CacheMatches {
  storePath: string;
  /** The passes' ids in the store, by the keys of their tracks. */
  ids: Map<string, number>;
}

/**
 * Gives a run the edited passes that a store has cached. A pass is known by its samples, so one that a selection has cut,
 * or that another input has added to, is simply not found, and is edited like any other.
 */
export class EditCache {
  /** Set once a store has been met. */
  matches?: CacheMatches;
  private store?: Store;
  private readonly bySamples = new Map<string, CachedPass>();

  constructor(
    private readonly options: CacheOptions,
    private readonly reference: Reference,
    private readonly tally: Tally,
  ) {}

  /** The first store whose cache fits the options is kept open. */
  readonly seeStore = async (path: string): Promise<void> => {
    if (!this.store && path !== this.matches?.storePath) await this.consider(path);
  };

  readonly edited = (pass: Pass): Pass | undefined => {
    if (!this.store) return undefined;
    const key = samplesKey(pass, pass.timeSeconds[0], passDigest(pass, this.reference));
    const cached = this.bySamples.get(key);
    if (!cached) return undefined;
    this.bySamples.delete(key);
    this.matches?.ids.set(trackKey({ ...pass, ...cached }), cached.id);
    this.tally.count("passesFromCache");
    return withEditing(pass, this.store.readEdited(cached));
  };

  /** Call for an edited pass that is changed afterwards, since its cached crossovers then no longer hold. */
  readonly forget = (pass: Pass): void => {
    this.matches?.ids.delete(trackKey(trackOf(goodSamples(pass))));
  };

  close(): void {
    this.store?.close();
  }

  private async consider(storePath: string): Promise<void> {
    this.tally.count("passesFromCache", 0);
    this.matches = { storePath, ids: new Map() };
    const { editing } = await cacheFingerprints(this.options);
    const store = Store.open(storePath);
    if (store.manifest.cache?.editing !== editing) return store.close();
    this.store = store;
    for (const cached of store.cachedPasses().values()) {
      const stored = store.stored(cached.id);
      this.bySamples.set(samplesKey(stored, stored.startSeconds, cached.digest), cached);
    }
  }
}

/** Gives a run the cached crossovers among the passes that an `EditCache` found. */
export class CrossingCache {
  private constructor(
    private readonly store: Store,
    private readonly ids: CacheMatches["ids"],
    private readonly tally: Tally,
  ) {}

  /** Gives undefined if the cache was made with other settings. The store may have changed since the editing. */
  static async open(
    { storePath, ids }: CacheMatches,
    options: CacheOptions,
    tally: Tally,
  ): Promise<CrossingCache | undefined> {
    tally.count("crossoversFromCache", 0);
    if (ids.size === 0) return undefined;
    const { editing, crossing } = await cacheFingerprints(options);
    const store = Store.open(storePath);
    const { cache } = store.manifest;
    if (cache?.editing === editing && cache.crossing === crossing) return new CrossingCache(store, ids, tally);
    store.close();
    return undefined;
  }

  readonly known = (tracks: Track[], rule: PartnerRule): KnownCrossings | undefined => {
    // Fewer passes, or a wider bound, allow pairs that the cache never crossed.
    if (rule.level < (this.store.manifest.cache?.level ?? 0)) return undefined;
    const byId = new Map<number, Track>();
    for (const track of tracks) {
      const id = this.ids.get(trackKey(track));
      if (id !== undefined && this.store.passes.has(id)) byId.set(id, track);
    }
    return { covered: new Set(byId.values()), crossings: this.crossings(byId, rule) };
  };

  close(): void {
    this.store.close();
  }

  private *crossings(tracks: Map<number, Track>, rule: PartnerRule): Generator<PassCrossings> {
    for (const { id, partners: ids, faultPartners, faults, ...columns } of this.store.cachedCrossings()) {
      const track = tracks.get(id);
      if (!track) continue;
      const allowed = (partner?: Track): boolean => partner !== undefined && rule.allows(partner, track);
      for (let row = 0; row < faults.length; row++)
        if (allowed(tracks.get(faultPartners[row]))) this.tally.reject(CROSSING_FAULTS[faults[row]]);
      const partners = Array.from(ids, (partner) => tracks.get(partner) as Track);
      const crossings = filterCrossings({ ...columns, track, partners }, (row) => allowed(partners[row]));
      this.tally.count("crossoversFromCache", crossings.partners.length);
      yield crossings;
    }
  }
}

function samplesKey({ mission, beam = "" }: PassName, startSeconds: number, digest: number): string {
  return `${startSeconds} ${digest} ${mission}/${beam}`;
}
