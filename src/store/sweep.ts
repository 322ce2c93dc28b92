import { addToList } from "../common/lists.js";
import { CachedField, type CachedPass, IndexField } from "../formats/store-records.js";
import { compareTracks, type PassCrossings } from "../model/crossover.js";
import { type FaultListener, Gatherer } from "../stages/cross/crossings.js";
import type { FinderClass } from "../stages/cross/intersect.js";
import type { CrossOptions } from "../stages/cross/options.js";
import { mayCross } from "../stages/cross/outline.js";
import { lotOf, type PartnerRule } from "../stages/cross/partners.js";
import type { Path } from "../stages/cross/path.js";
import { INDEXED_SAMPLES } from "../stages/cross/search.js";
import { readPath, type TrackedRow, withTrack } from "./cached-paths.js";
import { Arena } from "./files.js";
import type { Rows } from "./rows.js";
import type { Store } from "./store.js";

/** A new pass's crossovers are written when it has so many. Each takes about the room of a sample. */
const MOST_GATHERED = 128;

/** No timer fires during a sweep, and on slow storage it may go minutes without a write. */
const READS_PER_HEARTBEAT = 200;

export interface CrossingSink {
  /** Tells other writers that this one lives. */
  beat(): void;
  reject: FaultListener;
  write(found: PassCrossings): void;
}

/** A new pass that is held in memory. */
interface Held {
  row: CachedPass;
  lot: number;
  gatherer: Gatherer;
}

/**
 * Crosses new passes with a cache's old ones. The new wait in memory while the old go by in the order of their files,
 * which is several times quicker to read than team by team. An old pass is read only if it may cross a new partner.
 */
export class Sweep {
  private readonly ids: number[];
  private readonly lots: Int32Array;
  private readonly passing = new Arena(0);
  private reads = 0;

  constructor(
    private readonly store: Store,
    private readonly old: Rows<CachedPass>,
    private readonly rule: PartnerRule,
    private readonly Finder: FinderClass,
    private readonly options: CrossOptions,
    private readonly sink: CrossingSink,
  ) {
    this.ids = old.ids();
    this.lots = lotsOf(this.ids, old, store);
  }

  cross(fresh: TrackedRow[], arena: Arena): void {
    const { rule, store, options, sink } = this;
    for (let deal = 0; deal < rule.deals; deal++) {
      // With a team's new passes held together, its old ones are read once.
      const waiting = fresh.toSorted((one, other) => rule.teamOf(one.track, deal) - rule.teamOf(other.track, deal));
      for (let next = 0; next < waiting.length; ) {
        const teams = new Map<number, Held[]>();
        arena.reuse();
        for (let samples = 0; next < waiting.length && samples < INDEXED_SAMPLES; next++) {
          const { track, row } = waiting[next];
          const lot = lotOf(track.mission, track.startSeconds);
          const gatherer = new Gatherer(readPath(waiting[next], store, arena), options, sink.reject);
          addToList(teams, rule.teamOfLot(lot, deal), { row, lot, gatherer });
          samples += track.sampleCount + MOST_GATHERED;
        }
        this.sweep(teams, deal);
        for (const { gatherer } of [...teams.values()].flat()) sink.write(gatherer.take());
      }
    }
  }

  private sweep(teams: Map<number, Held[]>, deal: number): void {
    const { ids, lots, rule } = this;
    for (let place = 0; place < ids.length; place++) {
      const team = teams.get(rule.teamOfLot(lots[place], deal));
      if (team) this.meet(ids[place], lots[place], team, deal);
    }
  }

  private meet(id: number, lot: number, team: Held[], deal: number): void {
    const { old, options, sink } = this;
    const table = old.numbersOf(id);
    const start = old.startOf(id);
    if (table[start + CachedField.sampleCount] === 0) return;
    let path: Path | undefined;
    let own: Gatherer | undefined;
    for (let place = 0; place < team.length; place++) {
      const { row, gatherer } = team[place];
      // Quadratics leave the sampled tracks, so outlines say nothing of them.
      const near =
        options.method === "quadratic" || mayCross(table, start + CachedField.outline, row.outlines, row.outlineAt);
      if (!near || this.rule.dealOfLots(lot, team[place].lot) !== deal) continue;
      path ??= this.read(id);
      if (compareTracks(path.track, gatherer.path.track) < 0) {
        gatherer.search(new this.Finder([path], 1), always);
        if (gatherer.count >= MOST_GATHERED) sink.write(gatherer.take());
      } else {
        own ??= new Gatherer(path, options, sink.reject);
        own.search(new this.Finder([gatherer.path], 1), always);
      }
    }
    if (own) sink.write(own.take());
  }

  private read(id: number): Path {
    if (++this.reads % READS_PER_HEARTBEAT === 0) this.sink.beat();
    this.passing.reuse();
    return readPath(withTrack(this.old.get(id), this.store), this.store, this.passing);
  }
}

function lotsOf(ids: number[], old: Rows<CachedPass>, { passes, manifest }: Store): Int32Array {
  const lots = new Int32Array(ids.length);
  for (let place = 0; place < ids.length; place++) {
    const mission = manifest.missions[passes.field(ids[place], IndexField.mission)];
    lots[place] = lotOf(mission, old.field(ids[place], CachedField.startSeconds));
  }
  return lots;
}

function always(): boolean {
  return true;
}
