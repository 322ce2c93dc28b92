import { DataError } from "../../common/errors.js";
import type { Tally } from "../../common/tally.js";
import { compareTracks, type PassCrossings, trackOf } from "../../model/crossover.js";
import { type Pass, passLabel } from "../../model/pass.js";
import type { PassSpill } from "../pass-spill.js";
import { noGoodSamples, usableSamples } from "../prepare.js";
import { type Crosser, type Entry, makeCrosser } from "./crosser.js";
import type { CrossOptions } from "./options.js";

/** Crossovers that were found elsewhere, or what gives them, if it can, once the passes and the rule are settled. */
export type KnownCrossings = AsyncIterable<PassCrossings> | ((crosser: Crosser) => Iterable<PassCrossings> | undefined);

/**
 * The crossovers of all pairs of passes, or of those that `partners` allows. Pass a is the earlier.
 * `known` stands in for the search of those pairs: what a store or the shards of a cluster have found of them.
 */
export async function* crossPasses(
  passes: AsyncIterable<Pass>,
  options: CrossOptions,
  spill: PassSpill,
  tally: Tally,
  known?: KnownCrossings,
): AsyncGenerator<PassCrossings> {
  const crosser = await makeCrosser(await shelve(passes, spill, tally), options, spill, tally);
  const found = typeof known === "function" ? known(crosser) : known;
  yield* found ? crosser.adopt(found) : crosser.crossTeams();
  yield* crosser.joinGroups();
  crosser.tallyGroups();
}

/** Puts the passes' good samples in the spill file, and lists them in time order. */
export async function shelve(passes: AsyncIterable<Pass>, spill: PassSpill, tally: Tally): Promise<Entry[]> {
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
    entries.push({ track: trackOf(pass), spillIndex: spill.put({ ...pass, geodyn: undefined }) });
  }
  if (!first) throw noGoodSamples();
  return entries
    .sort((one, other) => compareTracks(one.track, other.track))
    .map((entry, place) => ({ ...entry, place }));
}
