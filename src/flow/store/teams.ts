import { CachedField, type CachedPass, IndexField } from "../../formats/store-records.js";
import { compareTracks, type Track } from "../../model/crossover.js";
import { mayCross } from "../../stages/cross/outline.js";
import { lotOf, type PartnerRule } from "../../stages/cross/partners.js";
import type { PairTest, Placed } from "../../stages/cross/search.js";
import type { Rows } from "./rows.js";
import type { Store } from "./store.js";

/** A track that leads back to its row in the cache. */
export interface CachedTrack extends Track {
  row: CachedPass;
}

export interface Member extends Placed {
  track: CachedTrack;
  lot: number;
  fresh: boolean;
}

/** The new passes of a team, and the old ones that may cross them. */
interface Team {
  fresh: Member[];
  oldIds: number[];
  oldLots: number[];
}

/** The teams of a rule that have a new pass. Of old passes it sees only the tables, and keeps those that may cross. */
export class FreshTeams {
  /** For each deal, by the team's number. */
  private readonly deals: Map<number, Team>[];

  /** Without `outlined`, any two passes may cross. */
  constructor(
    private readonly store: Store,
    private readonly rule: PartnerRule,
    private readonly outlined: boolean,
    fresh: CachedPass[],
    private readonly old: Rows<CachedPass>,
  ) {
    this.deals = Array.from({ length: rule.deals }, () => new Map());
    for (const row of fresh) if (row.sampleCount > 0) this.dealFresh(row);
    for (const id of old.ids()) if (old.field(id, CachedField.sampleCount) > 0) this.dealOld(id);
  }

  /** Each team in time order, with the test of whether a pair is to be crossed in it. */
  *[Symbol.iterator](): Generator<[team: Member[], wanted: PairTest<Member>]> {
    for (const [deal, teams] of this.deals.entries()) {
      const wanted: PairTest<Member> = ({ lot, track: { row } }, other) =>
        this.mayMeet(deal, lot, row.outlines, row.outlineAt, other);
      for (const { fresh, oldIds, oldLots } of teams.values()) {
        const old = oldIds.map((id, at) => this.memberOf(this.old.get(id), oldLots[at], false));
        const team = old.concat(fresh).sort(inTimeOrder);
        for (let place = 0; place < team.length; place++) team[place].place = place;
        yield [team, wanted];
      }
    }
  }

  private dealFresh(row: CachedPass): void {
    const lot = lotOf(this.missionOf(row.id), row.startSeconds);
    for (const [deal, teams] of this.deals.entries()) {
      const number = this.rule.teamOfLot(lot, deal);
      const team = teams.get(number) ?? { fresh: [], oldIds: [], oldLots: [] };
      team.fresh.push(this.memberOf(row, lot, true));
      teams.set(number, team);
    }
  }

  private dealOld(id: number): void {
    const table = this.old.numbersOf(id);
    const start = this.old.startOf(id);
    const lot = lotOf(this.missionOf(id), table[start + CachedField.startSeconds]);
    for (let deal = 0; deal < this.deals.length; deal++) {
      const team = this.deals[deal].get(this.rule.teamOfLot(lot, deal));
      for (let at = 0; team && at < team.fresh.length; at++) {
        if (!this.mayMeet(deal, lot, table, start + CachedField.outline, team.fresh[at])) continue;
        team.oldIds.push(id);
        team.oldLots.push(lot);
        break;
      }
    }
  }

  private mayMeet(deal: number, lot: number, outlines: Float64Array, outlineAt: number, other: Member): boolean {
    if (this.rule.dealOfLots(lot, other.lot) !== deal) return false;
    const { row } = other.track;
    return !this.outlined || mayCross(outlines, outlineAt, row.outlines, row.outlineAt);
  }

  private memberOf(row: CachedPass, lot: number, fresh: boolean): Member {
    const { id, startSeconds, endSeconds, sampleCount } = row;
    const mission = this.missionOf(id);
    const cycle = this.store.passes.field(id, IndexField.cycle);
    const number = this.store.passes.field(id, IndexField.number);
    return { track: { mission, cycle, number, startSeconds, endSeconds, sampleCount, row }, place: 0, lot, fresh };
  }

  private missionOf(id: number): string {
    return this.store.manifest.missions[this.store.passes.field(id, IndexField.mission)];
  }
}

function inTimeOrder(one: Member, other: Member): number {
  return compareTracks(one.track, other.track);
}
