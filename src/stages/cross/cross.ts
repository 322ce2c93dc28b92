import { compareTracks, type PassCrossings, type Track, trackOf } from "../../model/crossover.js";
import { DataError } from "../../model/errors.js";
import { type Pass, passLabel, type Shelf } from "../../model/pass.js";
import type { Tally } from "../../model/tally.js";
import { Groups } from "../../numerics/groups.js";
import { noGoodSamples, usableSamples } from "../prepare.js";
import { crossingsOf } from "./crossings.js";
import { tallyGroups } from "./groups.js";
import { PathIndex } from "./intersect.js";
import type { CrossOptions } from "./options.js";
import { type Path, pathOf } from "./path.js";
import { profileOf } from "./profile.js";

/** Passes are indexed this many samples at a time, about 40 MB. It is fixed, since it sets the order of the output. */
const INDEXED_SAMPLES = 400_000;

interface Entry {
  track: Track;
  ticket: number;
}

/**
 * The crossovers of all pairs of passes; pass a is the earlier. The passes wait on the shelf. A part of them at a time
 * is indexed, and every later pass is run over that part.
 */
export async function* crossPasses(
  passes: AsyncIterable<Pass>,
  options: CrossOptions,
  shelf: Shelf,
  tally: Tally,
): AsyncGenerator<PassCrossings> {
  const entries = await shelve(passes, shelf, tally);
  const load = ({ track, ticket }: Entry): Path => pathOf(track, shelf.get(ticket));
  const Finder = options.method === "quadratic" ? (await import("./quadratic.js")).QuadraticFinder : PathIndex;
  const places = new Map(entries.map(({ track }, place) => [track, place]));
  const groups = new Groups(entries.length);
  tally.count("crossoversOut", 0);
  for (let first = 0, end = 0; first < entries.length; first = end) {
    for (let samples = 0; end < entries.length && samples < INDEXED_SAMPLES; end++)
      samples += entries[end].track.sampleCount;
    const index = new Finder(entries.slice(first, end).map(load));
    for (let place = first; place < entries.length; place++) {
      const path = index.paths[place - first] ?? load(entries[place]);
      const crossings = crossingsOf(path, index, (indexed) => first + indexed < place, options, tally);
      tally.count("crossoversOut", crossings.partners.length);
      for (const partner of crossings.partners) groups.join(place, places.get(partner) as number);
      if (first === 0) yield { ...crossings, profile: profileOf(path.pass) };
      else if (crossings.partners.length > 0) yield crossings;
    }
  }
  tallyGroups(
    groups.list().map((members) => members.map((place) => passLabel(entries[place].track))),
    tally,
  );
}

async function shelve(passes: AsyncIterable<Pass>, shelf: Shelf, tally: Tally): Promise<Entry[]> {
  const entries: Entry[] = [];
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
  return entries.sort((one, other) => compareTracks(one.track, other.track));
}
