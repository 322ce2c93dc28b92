import { compareTracks, type PassCrossings, type Track, trackOf } from "../../model/crossover.js";
import { DataError } from "../../model/errors.js";
import { type Pass, passLabel, type Shelf } from "../../model/pass.js";
import type { Tally } from "../../model/tally.js";
import { Groups } from "../../numerics/groups.js";
import { noGoodSamples, usableSamples } from "../prepare.js";
import { crossingsOf } from "./crossings.js";
import { tallyGroups } from "./groups.js";
import { type CrossingFinder, PathIndex } from "./intersect.js";
import type { CrossOptions } from "./options.js";
import { PartnerRule } from "./partners.js";
import { type Path, pathOf } from "./path.js";
import { profileOf } from "./profile.js";

/** Passes are indexed this many samples at a time, about 40 MB. It is fixed, since it sets the order of the output. */
const INDEXED_SAMPLES = 400_000;

/** A pass on the shelf, and its place in time order. */
interface Entry {
  track: Track;
  ticket: number;
  place: number;
}

/** The crossovers of all pairs of passes, or of those that `partners` allows. Pass a is the earlier. */
export async function* crossPasses(
  passes: AsyncIterable<Pass>,
  options: CrossOptions,
  shelf: Shelf,
  tally: Tally,
): AsyncGenerator<PassCrossings> {
  const entries = await shelve(passes, shelf, tally);
  const Finder = options.method === "quadratic" ? (await import("./quadratic.js")).QuadraticFinder : PathIndex;
  const crosser = new Crosser(entries, (paths) => new Finder(paths), options, shelf, tally);
  const rule = new PartnerRule(entries.length, options.partners);
  tally.count("crossoversOut", 0);
  for (let deal = 0; deal < rule.deals; deal++) {
    const teams = new Map<number, Entry[]>();
    for (const entry of entries) {
      const team = rule.teamOf(entry.track, deal);
      if (!teams.get(team)?.push(entry)) teams.set(team, [entry]);
    }
    const inTurn = (a: Entry, b: Entry): boolean => deal === 0 || rule.dealOf(a.track, b.track) === deal;
    for (const team of teams.values()) yield* crosser.cross(team, team, inTurn);
  }
  if (rule.level > 0) yield* crosser.joinGroups(rule);
  tallyGroups(
    crosser.groups.list().map((members) => members.map((place) => passLabel(entries[place].track))),
    tally,
  );
}

class Crosser {
  readonly groups: Groups;
  private readonly places: Map<Track, number>;
  private readonly introduced: Uint8Array;

  constructor(
    private readonly entries: Entry[],
    private readonly makeFinder: (paths: Path[]) => CrossingFinder,
    private readonly options: CrossOptions,
    private readonly shelf: Shelf,
    private readonly tally: Tally,
  ) {
    this.groups = new Groups(entries.length);
    this.places = new Map(entries.map(({ track, place }) => [track, place]));
    this.introduced = new Uint8Array(entries.length);
  }

  /**
   * Crosses each of `later` with those of `earlier` that come before it and are `wanted`. Both are in time order.
   * A part of `earlier` at a time is indexed, and the rest wait on the shelf.
   */
  *cross(earlier: Entry[], later: Entry[], wanted: (a: Entry, b: Entry) => boolean): Generator<PassCrossings> {
    const { options, tally, groups, introduced } = this;
    const load = ({ track, ticket }: Entry): Path => pathOf(track, this.shelf.get(ticket));
    for (let first = 0, end = 0; first < earlier.length; first = end) {
      for (let samples = 0; end < earlier.length && samples < INDEXED_SAMPLES; end++)
        samples += earlier[end].track.sampleCount;
      const part = earlier.slice(first, end);
      const paths = new Map(part.map((entry) => [entry, load(entry)]));
      const finder = this.makeFinder([...paths.values()]);
      for (const entry of later) {
        if (entry.place < part[0].place) continue;
        const path = paths.get(entry) ?? load(entry);
        const isPartner = (indexed: number): boolean =>
          part[indexed].place < entry.place && wanted(part[indexed], entry);
        const crossings = crossingsOf(path, finder, isPartner, options, tally);
        tally.count("crossoversOut", crossings.partners.length);
        for (const partner of crossings.partners) groups.join(entry.place, this.places.get(partner) as number);
        if (!introduced[entry.place]) yield { ...crossings, profile: profileOf(path.pass) };
        else if (crossings.partners.length > 0) yield crossings;
        introduced[entry.place] = 1;
      }
    }
  }

  /** Tries the passes outside the largest group against all others, so that a bound never parts what all pairs would join. */
  *joinGroups(rule: PartnerRule): Generator<PassCrossings> {
    const { entries, groups } = this;
    const largest = new Set(groups.list()[0]);
    const [inside, outside] = [true, false].map((within) =>
      entries.filter(({ place }) => largest.has(place) === within),
    );
    if (outside.length === 0) return;
    const joins = (a: Entry, b: Entry): boolean =>
      groups.rootOf(a.place) !== groups.rootOf(b.place) && rule.dealOf(a.track, b.track) < 0;
    yield* this.cross(outside, entries, joins);
    yield* this.cross(inside, outside, joins);
  }
}

async function shelve(passes: AsyncIterable<Pass>, shelf: Shelf, tally: Tally): Promise<Entry[]> {
  const entries: Omit<Entry, "place">[] = [];
  let first: Pass | undefined;
  for await (const given of passes) {
    const pass = usableSamples(given, tally);
    if (!pass) continue;
    first ??= pass;
    if (pass.anomaly !== first.anomaly) {
      const [anomalies, heights] = (pass.anomaly ? [pass, first] : [first, pass]).map(passLabel);
      throw new DataError(
        `pass ${anomalies} holds anomalies and pass ${heights} heights, which cannot be compared; ` +
          "add the mean sea surface with --mean-surface GRID",
      );
    }
    entries.push({ track: trackOf(pass), ticket: shelf.put({ ...pass, geodyn: undefined }) });
  }
  if (!first) throw noGoodSamples();
  return entries
    .sort((one, other) => compareTracks(one.track, other.track))
    .map((entry, place) => ({ ...entry, place }));
}
