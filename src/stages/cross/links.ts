import type { Tally } from "../../common/tally.js";
import type { PassCrossings, Track, UnusedPass } from "../../model/crossover.js";
import { Groups } from "../../numerics/groups.js";
import type { PassSpill } from "../passes/spill.js";
import { allocateCrossings, filterCrossings } from "./crossings.js";
import { tallyGroups } from "./groups.js";
import type { PartnerRule } from "./partners.js";
import { profileOf } from "./profile.js";
import type { Ranked, Search } from "./search.js";

/** A pass is tied to each other group by this many crossovers at most, or joining groups would undo the bound on partners. */
const MOST_TIES = 8;

export interface SpilledPass extends Ranked {
  spillIndex: number;
  isSwath: boolean;
}

/** All crossovers leave the stage through this. It gives each pass's profile once, and follows which passes are linked. */
export class Links {
  private readonly groups: Groups;
  private readonly ranks: Map<Track, number>;
  private readonly introduced = new Set<Track>();

  constructor(
    private readonly passes: SpilledPass[],
    private readonly unused: UnusedPass[],
    private readonly spill: PassSpill,
    private readonly tally: Tally,
  ) {
    this.groups = new Groups(passes.length);
    this.ranks = new Map(passes.map(({ track, rank }) => [track, rank]));
    tally.count("crossoversOut", 0);
  }

  /** Gives an item with no crossovers, which carries the pass's profile, unless the pass has been given already. */
  *introduce(track: Track): Generator<PassCrossings> {
    if (!this.introduced.has(track)) yield* this.emit(allocateCrossings(track, 0));
  }

  /** Counts the crossovers and links their passes. An empty item is dropped, unless it is its pass's first. */
  *emit(crossings: PassCrossings): Generator<PassCrossings> {
    const { track, partners } = crossings;
    const rank = this.rankOf(track);
    this.tally.count("crossoversOut", partners.length);
    for (const partner of partners) {
      if (!this.introduced.has(partner)) yield* this.introduce(partner);
      this.groups.join(rank, this.rankOf(partner));
    }
    if (!this.introduced.has(track)) {
      const unused = this.introduced.size === 0 && this.unused.length > 0 && { unused: this.unused };
      yield { ...crossings, profile: profileOf(this.spill.get(this.passes[rank].spillIndex)), ...unused };
    } else if (partners.length > 0) yield crossings;
    this.introduced.add(track);
  }

  /** Tries the passes outside the largest group against all others, so that the rule never parts what all pairs would join. */
  *joinGroups(search: Search<SpilledPass>, rule: PartnerRule): Generator<PassCrossings> {
    const { passes, groups } = this;
    const largest = new Set(groups.list()[0]);
    const [inside, outside] = [true, false].map((within) => passes.filter(({ rank }) => largest.has(rank) === within));
    if (rule.level === 0 || outside.length === 0) return;
    const joins = (a: SpilledPass, b: SpilledPass): boolean =>
      groups.rootOf(a.rank) !== groups.rootOf(b.rank) && !rule.allows(a.track, b.track);
    for (const found of search.cross(outside, passes, joins)) yield* this.emit(this.withFewTies(found));
    for (const found of search.cross(inside, outside, joins)) yield* this.emit(this.withFewTies(found));
  }

  tallyGroups(): void {
    const ofTracks = this.groups.list().filter(([rank]) => !this.passes[rank].isSwath);
    tallyGroups(ofTracks, this.tally);
  }

  private withFewTies(found: PassCrossings): PassCrossings {
    const ties = new Map<number, number>();
    return filterCrossings(found, (row) => {
      const group = this.groups.rootOf(this.rankOf(found.partners[row]));
      ties.set(group, (ties.get(group) ?? 0) + 1);
      return (ties.get(group) as number) <= MOST_TIES;
    });
  }

  private rankOf(track: Track): number {
    return this.ranks.get(track) as number;
  }
}
