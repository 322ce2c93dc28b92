import type { PassCrossings, Track } from "../../model/crossover.js";
import type { Band } from "./band.js";
import { type FaultListener, Gatherer } from "./crossings.js";
import { type FinderClass, PathIndex } from "./intersect.js";
import type { CrossOptions } from "./options.js";
import type { Path } from "./path.js";

/** Passes are indexed this many samples at a time, about 40 MB. It is fixed, since it sets the order of the output. */
export const INDEXED_SAMPLES = 400_000;

/** A pass, and its place in time order. */
export interface Placed {
  track: Track;
  place: number;
}

export type PairTest<Item> = (earlier: Item, later: Item) => boolean;

export async function finderFor({ method }: CrossOptions): Promise<FinderClass> {
  return method === "quadratic" ? (await import("./quadratic.js")).QuadraticFinder : PathIndex;
}

/** Crosses passes that wait in a spill file or in a store, and loads only a part of them at a time. */
export class Search<Item extends Placed> {
  constructor(
    private readonly Finder: FinderClass,
    private readonly options: CrossOptions,
    private readonly load: (item: Item) => Path,
  ) {}

  /** Crosses each of `later` with those of `earlier` that come before it and are `wanted`. Both are in time order. */
  *cross(
    earlier: Item[],
    later: Item[],
    wanted: PairTest<Item>,
    reject: FaultListener,
    band?: Band,
  ): Generator<PassCrossings> {
    for (let first = 0, end = 0; first < earlier.length; first = end) {
      for (let samples = 0; end < earlier.length && samples < INDEXED_SAMPLES; end++)
        samples += earlier[end].track.sampleCount;
      const part = earlier.slice(first, end);
      const paths = part.map(this.load);
      const finder = new this.Finder(band ? paths.map((path) => band.indexed(path)) : paths, later.length);
      let loaded = 0;
      for (const item of later) {
        if (item.place < part[0].place) continue;
        while (loaded < part.length && part[loaded].place < item.place) loaded++;
        const path = part[loaded] === item ? paths[loaded] : this.load(item);
        const isPartner = (indexed: number): boolean => part[indexed].place < item.place && wanted(part[indexed], item);
        const gatherer = new Gatherer(band?.searched(path) ?? path, this.options, reject);
        gatherer.search(finder, isPartner);
        yield gatherer.take();
      }
    }
  }

  /** The crossovers of those pairs of a team that have a fresh pass in them. */
  *crossFresh(
    team: Item[],
    isFresh: (item: Item) => boolean,
    wanted: PairTest<Item>,
    reject: FaultListener,
  ): Generator<PassCrossings> {
    const fresh = team.filter(isFresh);
    if (fresh.length === 0) return;
    yield* this.cross(team.slice(0, team.findLastIndex(isFresh) + 1), fresh, wanted, reject);
    const oldLater = team.slice(team.findIndex(isFresh)).filter((item) => !isFresh(item));
    if (oldLater.length > 0) yield* this.cross(fresh, oldLater, wanted, reject);
  }
}
