import { addToList } from "../common/lists.js";
import type { Tally } from "../common/tally.js";
import type { CachedPass } from "../formats/store/records.js";
import { compareTracks, type Track } from "../model/crossover.js";
import { nameOf, passOf } from "../model/pass.js";
import { CROSSING_FAULTS, type FaultListener } from "../stages/cross/crossings.js";
import type { CrossOptions } from "../stages/cross/options.js";
import { mayCross } from "../stages/cross/outline.js";
import type { PartnerRule } from "../stages/cross/partners.js";
import type { Path } from "../stages/cross/path.js";
import { type Ranked, Search } from "../stages/cross/search.js";
import type { PartWriter } from "./cache-part.js";
import type { Transaction } from "./transaction.js";

/** No timer fires during the search, and on slow storage it may go minutes without a write. */
const READS_PER_HEARTBEAT = 200;

interface RankedRow extends Ranked {
  row: CachedPass;
}

/** Crosses the part's passes with each other and with the `older` ones, and adds the crossovers to the part. */
export function crossInto(
  part: PartWriter,
  { store, beat }: Transaction,
  older: CachedPass[],
  rule: PartnerRule,
  options: CrossOptions,
  tally: Tally,
): void {
  part.file.flush();
  const passes = [...older, ...part.passes]
    .filter(({ sampleCount }) => sampleCount > 0)
    .map((row) => {
      const { startSeconds, endSeconds, sampleCount } = row;
      return { row, track: { ...nameOf(store.stored(row.id)), startSeconds, endSeconds, sampleCount } };
    })
    .sort((one, other) => compareTracks(one.track, other.track))
    .map(({ row, track }, rank) => ({ row, track, rank }));
  const ids = new Map(passes.map(({ track, row }) => [track, row.id]));
  const idOf = (track: Track): number => ids.get(track) as number;

  let reads = 0;
  function load({ track, row }: RankedRow): Path {
    if (++reads % READS_PER_HEARTBEAT === 0) beat();
    const { good, sigmaEstimated, vectors, usualChord, runs } = store.readEdited(row);
    return {
      track,
      pass: passOf({ ...nameOf(track), sigmaEstimated, anomaly: false }, good),
      vectors,
      usualChord,
      runs,
    };
  }

  // Crossings that give no crossover are kept too, so that a run from the cache can count them.
  const faults = new Map<Track, { partner: number; fault: number }[]>();
  const reject: FaultListener = (fault, earlier, later) =>
    addToList(faults, later, { partner: idOf(earlier), fault: CROSSING_FAULTS.indexOf(fault) });

  tally.count("crossoversFound", 0);
  const isOld = ({ row }: RankedRow): boolean => row.file !== part.file.name;
  // Quadratics leave the sampled tracks, so outlines say nothing of them.
  const mayMeet = (old: RankedRow, fresh: RankedRow): boolean =>
    options.method === "quadratic" || mayCross(old.row.outline, fresh.row.outline);
  for (const found of new Search(options, load, reject).crossByRule(passes, rule, isOld, mayMeet)) {
    const own = faults.get(found.track) ?? [];
    faults.delete(found.track);
    part.addCrossings({
      ...found,
      id: idOf(found.track),
      partners: new Float64Array(found.partners.map(idOf)),
      faultPartners: new Float64Array(own.map(({ partner }) => partner)),
      faults: new Float64Array(own.map(({ fault }) => fault)),
    });
    tally.count("crossoversFound", found.partners.length);
  }
}
