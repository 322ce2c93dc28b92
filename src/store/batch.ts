import { quoted } from "../common/errors.js";
import { addToList } from "../common/lists.js";
import type { Tally } from "../common/tally.js";
import { isoTime } from "../formats/text/time.js";
import { trackOf } from "../model/crossover.js";
import { heightsKind, type Pass, passLabel, UNNUMBERED } from "../model/pass.js";
import { SECONDS_PER_DAY } from "../model/time.js";
import { columnKey, type WaterName, waterMark } from "../model/water-name.js";
import type { PassSpill } from "../stages/passes/spill.js";
import { mergePass } from "../stages/read/merge.js";
import type { PassFacts, Transaction } from "./transaction.js";

const MOST_NAMED = 10;
const OTHER_KIND = "another tide system, height datum, topography or lack of positions";

/** The passes of one ingestion, merged with the store's and waiting in a spill file to become a segment. */
export class Batch {
  private readonly waiting = new Map<number, PassFacts & { spillIndex: number }>();
  /** The ids of the passes that touch each day. Labels would not do, since a source with no pass numbers has only one. */
  private readonly byDay = new Map<number, number[]>();

  constructor(
    private readonly transaction: Transaction,
    private readonly spill: PassSpill,
    private readonly gapSeconds: number,
    private readonly tally: Tally,
  ) {
    for (const { id, startSeconds, endSeconds } of transaction.store.passes.values())
      this.enter(id, startSeconds, endSeconds);
  }

  /** The stored samples of this pass within `withdrawnSpans` go, even if it has no new version of them. */
  add(pass: Pass, withdrawnSpans?: [number, number][]): void {
    const { transaction, tally } = this;
    const neighbours = this.neighboursOf(pass);
    const earlier = neighbours.map(({ id }) => this.read(id));
    const { replaced, joined, passes, hasRival } = mergePass(pass, earlier, this.gapSeconds, withdrawnSpans);
    if (replaced.length > 0) tally.count("passesReplaced");
    else if (joined.length > 0) tally.count("passesJoined");
    else tally.count(passes.length > 0 ? "passesAdded" : "passesUnchanged");
    for (const position of tally.counts.passesReplaced <= MOST_NAMED ? replaced : [])
      tally.warn(
        `${describePass(earlier[position])} came again with ${describeChange(earlier[position], pass)}: ` +
          `the ${pass.timeSeconds.length} new samples replace their earlier versions`,
      );
    if (hasRival) tally.count("passesStoredTwice");
    if (hasRival && tally.counts.passesStoredTwice <= MOST_NAMED)
      tally.warn(
        `${describePass(pass)} came again in part with ${OTHER_KIND}: both are stored, and reading keeps one; ` +
          "ingest all of the pass in one way",
      );
    for (const position of [...replaced, ...joined]) {
      this.waiting.delete(neighbours[position].id);
      transaction.removePass(neighbours[position].id);
    }
    for (const made of passes) {
      const id = transaction.manifest.nextId++;
      const facts = {
        ...trackOf(made),
        id,
        anomaly: made.anomaly,
        water: made.water,
        spillIndex: this.spill.put(made),
      };
      this.waiting.set(id, facts);
      this.enter(id, facts.startSeconds, facts.endSeconds);
    }
  }

  write(): Promise<void> {
    return this.transaction.addSegment([...this.waiting.values()], ({ spillIndex }) => this.spill.get(spillIndex));
  }

  private neighboursOf(pass: Pass): PassFacts[] {
    const { startSeconds, endSeconds } = trackOf(pass);
    const [from, until] = [startSeconds - this.gapSeconds, endSeconds + this.gapSeconds];
    const found = new Map<number, PassFacts>();
    const stored = this.transaction.store.passes;
    const [first, last] = [dayOf(from), dayOf(until)];
    const days =
      last - first < this.byDay.size
        ? Array.from({ length: last - first + 1 }, (_, step) => first + step)
        : this.byDay.keys();
    for (const day of days) {
      for (const id of this.byDay.get(day) ?? []) {
        const other = this.waiting.get(id) ?? stored.get(id);
        if (other?.number !== pass.number || other.startSeconds > until || other.endSeconds < from) continue;
        if (areOtherWaters(other.water, pass.water)) continue;
        if (other.anomaly === pass.anomaly && passLabel(other) === passLabel(pass)) found.set(id, other);
      }
    }
    return [...found.values()];
  }

  private enter(id: number, startSeconds: number, endSeconds: number): void {
    for (let day = dayOf(startSeconds); day <= dayOf(endSeconds); day++) addToList(this.byDay, day, id);
  }

  private read(id: number): Pass {
    const { store } = this.transaction;
    const waiting = this.waiting.get(id);
    return waiting ? this.spill.get(waiting.spillIndex) : store.read(store.stored(id));
  }
}

function areOtherWaters(one?: WaterName, other?: WaterName): boolean {
  return Boolean(one && other && one.name !== other.name && columnKey(one.column) === columnKey(other.column));
}

function describePass(pass: Pass): string {
  return `pass ${pass.number === UNNUMBERED ? pass.mission : passLabel(pass)} of ${isoTime(pass.timeSeconds[0])}`;
}

function describeChange(earlier: Pass, pass: Pass): string {
  if (waterMark(earlier) !== waterMark(pass))
    return pass.water ? `names from ${quoted(pass.water.column)}` : "no names, for lack of --waters-by";
  return heightsKind(earlier) === heightsKind(pass) ? "other values" : OTHER_KIND;
}

function dayOf(seconds: number): number {
  return Math.floor(seconds / SECONDS_PER_DAY);
}
