/*
 * The `cross` stage finds the crossovers: the places where two passes cross, and each pass's time and height there.
 * It replaces the search in XOVER0 of TM-100730, and the interpolation of the heights in XOVER.
 */
import { DataError } from "../../common/errors.js";
import type { Tally } from "../../common/tally.js";
import {
  compareTracks,
  type PassCrossings,
  type Track,
  trackKey,
  trackOf,
  type UnusedPass,
  unusedPassOf,
} from "../../model/crossover.js";
import { isSwath, type Pass, passLabel } from "../../model/pass.js";
import type { Shard } from "../../model/shard.js";
import type { PassSpill } from "../passes/spill.js";
import { noGoodSamples, requireSameTopography, usableSamples } from "../passes/usable.js";
import { Links, type SpilledPass } from "./links.js";
import type { CrossOptions } from "./options.js";
import { PartnerRule } from "./partners.js";
import { type Path, pathOf } from "./path.js";
import { Search } from "./search.js";
import { shareOfShard } from "./shard.js";
import { swathProfile } from "./swath-profile.js";

type Kind = "anomaly" | "aboveGeoid" | "unlocated";

/** Crossovers that need no search, because a store's cache or the shards of a cluster have found them. */
export interface KnownCrossings {
  /** The passes whose crossovers with each other are all known. */
  covered: ReadonlySet<Track>;
  crossings: AsyncIterable<PassCrossings> | Iterable<PassCrossings>;
}

/** Is asked once all passes have arrived, and gives the known crossovers among the pairs that the rule allows. */
export type KnownCrossingsSource = (tracks: Track[], rule: PartnerRule) => KnownCrossings | undefined;

/**
 * The crossovers of all pairs of passes, or of those that `partners` allows. Pass a is the earlier.
 * A shard is given all passes and finds the crossovers in its band of latitude. The first shard hands on the known ones.
 */
export async function* crossPasses(
  input: AsyncIterable<Pass>,
  options: CrossOptions & { shard?: Shard },
  spill: PassSpill,
  tally: Tally,
  knownSource?: KnownCrossingsSource,
): AsyncGenerator<PassCrossings> {
  const { passes, unused } = await spillPasses(input, spill, tally);
  const tracks = passes.map(({ track }) => track);
  const load = ({ track, spillIndex }: SpilledPass): Path => pathOf(track, spill.get(spillIndex));
  const rule = new PartnerRule(passes.length, options.partners);
  const known = knownSource?.(tracks, rule);
  const share = options.shard && shareOfShard(options.shard, passes, load, options, known?.covered.size);
  const search = new Search(options, load, (fault) => tally.reject(fault), share?.band);
  const links = new Links(passes, unused, spill, tally);

  // A shard's first item names its part, and is there even if its band is empty.
  if (share) for (const first of links.introduce(tracks[0])) yield { ...first, part: share.part };
  if (known && (options.shard?.index ?? 1) === 1) {
    for (const track of tracks) yield* links.introduce(track);
    const withOwnTracks = trackMatcher(tracks);
    for await (const found of known.crossings) yield* links.emit(withOwnTracks(found));
  }
  for (const found of search.crossByRule(passes, rule, ({ track }) => known?.covered.has(track) === true))
    yield* links.emit(found);
  // Groups can only be told from all the crossovers.
  if (share) return;
  yield* links.joinGroups(search, rule);
  links.tallyGroups();
}

/** Puts the passes' good samples in the spill file, and lists them in time order. */
async function spillPasses(
  passes: AsyncIterable<Pass>,
  spill: PassSpill,
  tally: Tally,
): Promise<{ passes: SpilledPass[]; unused: UnusedPass[] }> {
  const unused: UnusedPass[] = [];
  const spilled: Omit<SpilledPass, "rank">[] = [];
  let first: Pass | undefined;
  for await (const given of passes) {
    const pass = usableSamples(given, tally);
    if (!pass) {
      unused.push(unusedPassOf(given));
      continue;
    }
    first ??= pass;
    requireComparable(first, pass);
    const kept = isSwath(pass) ? swathProfile(pass) : { ...pass, geodyn: undefined };
    spilled.push({ track: trackOf(pass), spillIndex: spill.put(kept), isSwath: isSwath(pass) });
  }
  if (!first) throw noGoodSamples();
  const inTime = (one: { track: Track }, other: { track: Track }): number => compareTracks(one.track, other.track);
  return { passes: spilled.sort(inTime).map((pass, rank) => ({ ...pass, rank })), unused: unused.sort(inTime) };
}

/** Refuses passes whose heights are above different things, which would pass for a change of level. */
function requireComparable(first: Pass, pass: Pass): void {
  const [has, lacks] = [
    (kind: Kind) => passLabel(pass[kind] ? pass : first),
    (kind: Kind) => passLabel(pass[kind] ? first : pass),
  ];
  const differs = (kind: Kind): boolean => Boolean(pass[kind]) !== Boolean(first[kind]);
  if (differs("anomaly")) {
    throw new DataError(
      `pass ${has("anomaly")} holds anomalies and pass ${lacks("anomaly")} heights, which cannot be compared; ` +
        "add the mean sea surface with --mean-surface GRID",
    );
  }
  requireSameTopography(pass, first);
  if (differs("aboveGeoid")) {
    throw new DataError(
      `pass ${has("aboveGeoid")} is above a geoid and pass ${lacks("aboveGeoid")} above the ellipsoid, which cannot be compared; ` +
        "give the first table a geoid column",
    );
  }
  if (differs("unlocated") && !pass.aboveGeoid) {
    throw new DataError(
      `pass ${has("unlocated")} has no positions and pass ${lacks("unlocated")} has, so the reference cannot be taken from both; ` +
        "add longitude and latitude columns, or take the inputs apart",
    );
  }
}

/** A track is known by its identity within a stream, so crossovers from another stream must take on this one's tracks. */
function trackMatcher(tracks: Track[]): (found: PassCrossings) => PassCrossings {
  const byKey = new Map(tracks.map((track) => [trackKey(track), track]));
  const matched = new WeakMap<Track, Track>();
  const own = (track: Track): Track => {
    if (!matched.has(track)) matched.set(track, byKey.get(trackKey(track)) as Track);
    return matched.get(track) as Track;
  };
  return (found) => ({
    ...found,
    track: own(found.track),
    partners: found.partners.map(own),
    profile: undefined,
    part: undefined,
    unused: undefined,
  });
}
