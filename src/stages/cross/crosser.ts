import type { Tally } from "../../common/tally.js";
import { type PassCrossings, type Track, trackKey } from "../../model/crossover.js";
import { passLabel } from "../../model/pass.js";
import type { Part } from "../../model/shard.js";
import { Groups } from "../../numerics/groups.js";
import type { PassSpill } from "../pass-spill.js";
import type { Band } from "./band.js";
import { allocateCrossings, type FaultListener, filterCrossings } from "./crossings.js";
import { tallyGroups } from "./groups.js";
import type { CrossOptions } from "./options.js";
import { PartnerRule } from "./partners.js";
import { pathOf } from "./path.js";
import { profileOf } from "./profile.js";
import { finderFor, type Placed, Search } from "./search.js";

/** A pass is tied to each other group by this many crossovers at most, or joining would undo the bound. */
const MOST_TIES = 8;

/** A pass in the spill file. */
export interface Entry extends Placed {
  spillIndex: number;
}

export async function makeCrosser(
  entries: Entry[],
  options: CrossOptions,
  spill: PassSpill,
  tally: Tally,
): Promise<Crosser> {
  const search = new Search(await finderFor(options), options, ({ track, spillIndex }: Entry) =>
    pathOf(track, spill.get(spillIndex)),
  );
  return new Crosser(entries, search, options, spill, tally);
}

/** Finds crossovers among shelved passes, gives each pass's profile once, and follows which passes are joined. */
export class Crosser {
  readonly rule: PartnerRule;
  private readonly groups: Groups;
  private places?: Map<Track, number>;
  private readonly introduced: Uint8Array;
  private readonly reject: FaultListener = (fault) => this.tally.reject(fault);

  constructor(
    readonly entries: Entry[],
    private readonly search: Search<Entry>,
    options: CrossOptions,
    private readonly spill: PassSpill,
    private readonly tally: Tally,
  ) {
    this.rule = new PartnerRule(entries.length, options.partners);
    this.groups = new Groups(entries.length);
    this.introduced = new Uint8Array(entries.length);
    tally.count("crossoversOut", 0);
  }

  *crossTeams(): Generator<PassCrossings> {
    for (const [team, inTurn] of this.rule.teams(this.entries))
      yield* this.giveOut(this.search.cross(team, team, inTurn, this.reject));
  }

  /** The crossovers of those pairs of the rule that have a fresh pass in them, for `adopt`. */
  *findFresh(isFresh: (entry: Entry) => boolean): Generator<PassCrossings> {
    for (const [team, inTurn] of this.rule.teams(this.entries))
      yield* this.search.crossFresh(team, isFresh, inTurn, this.reject);
  }

  /** The crossovers of the teams that a band owns. The first item names the part, and is there even if the band is empty. */
  *crossBand(band: Band, part: Part): Generator<PassCrossings> {
    const introduce = (track: Track): Generator<PassCrossings> => this.giveOut([allocateCrossings(track, 0)]);
    for (const first of introduce(this.entries[0].track)) yield { ...first, part };
    const inBand = new Set<Entry>();
    for (const entry of this.entries) {
      const pass = this.spill.get(entry.spillIndex);
      if (!pass.latitudeDegrees.some(band.holds)) continue;
      inBand.add(entry);
      band.widenFor(pathOf(entry.track, pass));
    }
    for (const [team, inTurn] of this.rule.teams(this.entries)) {
      const later = team.filter((entry) => inBand.has(entry));
      if (later.length === 0) continue;
      for (const found of this.search.cross(team, later, inTurn, this.reject, band)) {
        // A partner may have no sample in the band.
        for (const partner of found.partners) if (!this.introduced[this.placeOf(partner)]) yield* introduce(partner);
        yield* this.giveOut([found]);
      }
    }
  }

  /** Takes crossovers that were found elsewhere. Those of other passes, or of pairs outside the rule, are passed over. */
  async *adopt(known: AsyncIterable<PassCrossings> | Iterable<PassCrossings>): AsyncGenerator<PassCrossings> {
    yield* this.giveOut(this.entries.map(({ track }) => allocateCrossings(track, 0)));
    const byKey = new Map(this.entries.map(({ track }) => [trackKey(track), track]));
    const matched = new WeakMap<Track, Track | undefined>();
    const ours = (track: Track): Track | undefined => {
      if (!matched.has(track)) matched.set(track, byKey.get(trackKey(track)));
      return matched.get(track);
    };
    for await (const item of known) {
      const track = ours(item.track);
      if (!track) continue;
      const partners = item.partners.map((partner) => ours(partner) ?? track);
      const allowed = (row: number): boolean => partners[row] !== track && this.rule.dealOf(partners[row], track) >= 0;
      yield* this.giveOut([
        filterCrossings({ ...item, track, partners, profile: undefined, part: undefined }, allowed),
      ]);
    }
  }

  /** Tries the passes outside the largest group against all others, so that a bound never parts what all pairs would join. */
  *joinGroups(): Generator<PassCrossings> {
    const { entries, groups, rule } = this;
    const largest = new Set(groups.list()[0]);
    const [inside, outside] = [true, false].map((within) =>
      entries.filter(({ place }) => largest.has(place) === within),
    );
    if (rule.level === 0 || outside.length === 0) return;
    const joins = (a: Entry, b: Entry): boolean =>
      groups.rootOf(a.place) !== groups.rootOf(b.place) && rule.dealOf(a.track, b.track) < 0;
    for (const [earlier, later] of [
      [outside, entries],
      [inside, outside],
    ]) {
      for (const found of this.search.cross(earlier, later, joins, this.reject)) {
        const ties = new Map<number, number>();
        const few = (row: number): boolean => {
          const group = groups.rootOf(this.placeOf(found.partners[row]));
          ties.set(group, (ties.get(group) ?? 0) + 1);
          return (ties.get(group) as number) <= MOST_TIES;
        };
        yield* this.giveOut([filterCrossings(found, few)]);
      }
    }
  }

  tallyGroups(): void {
    tallyGroups(
      this.groups.list().map((members) => members.map((place) => passLabel(this.entries[place].track))),
      this.tally,
    );
  }

  /** Counts crossovers and joins their passes. A pass's first item gets its profile, and later empty ones are dropped. */
  *giveOut(found: Iterable<PassCrossings>): Generator<PassCrossings> {
    for (const crossings of found) {
      const place = this.placeOf(crossings.track);
      this.tally.count("crossoversOut", crossings.partners.length);
      for (const partner of crossings.partners) this.groups.join(place, this.placeOf(partner));
      if (!this.introduced[place])
        yield { ...crossings, profile: profileOf(this.spill.get(this.entries[place].spillIndex)) };
      else if (crossings.partners.length > 0) yield crossings;
      this.introduced[place] = 1;
    }
  }

  private placeOf(track: Track): number {
    this.places ??= new Map(this.entries.map((entry) => [entry.track, entry.place]));
    return this.places.get(track) as number;
  }
}
