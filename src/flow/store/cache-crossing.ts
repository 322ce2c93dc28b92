import type { CachedPass } from "../../formats/store-records.js";
import type { Track } from "../../model/crossover.js";
import { passOf } from "../../model/pass.js";
import type { Tally } from "../../model/tally.js";
import { CROSSING_FAULTS, type FaultListener } from "../../stages/cross/crossings.js";
import type { CrossOptions } from "../../stages/cross/options.js";
import type { PartnerRule } from "../../stages/cross/partners.js";
import type { Path } from "../../stages/cross/path.js";
import { makeSearch } from "../../stages/cross/search.js";
import type { PartWriter } from "./cache-part.js";
import { Arena } from "./files.js";
import type { Rows } from "./rows.js";
import type { Store } from "./store.js";
import { type CachedTrack, FreshTeams, type Member } from "./teams.js";

/** Holds the paths of a usual team. */
const TEAM_BYTES = 8 * 1024 * 1024;

/** Crosses the part's passes with each other and with `older`, of which only those that may cross are read. */
export async function crossInto(
  part: PartWriter,
  store: Store,
  older: Rows<CachedPass>,
  rule: PartnerRule,
  options: CrossOptions,
  tally: Tally,
): Promise<void> {
  part.file.flush();
  const arena = new Arena(TEAM_BYTES);
  const search = await makeSearch(options, ({ track }: Member) => readPath(track, store, arena));
  let [faultPartners, faults]: number[][] = [[], []];
  const reject: FaultListener = (fault, earlier) => {
    faultPartners.push(idOf(earlier));
    faults.push(CROSSING_FAULTS.indexOf(fault));
  };
  // Quadratics leave the sampled tracks, so outlines say nothing of them.
  for (const [team, wanted] of new FreshTeams(store, rule, options.method !== "quadratic", part.passes, older)) {
    arena.reuse();
    for (const found of search.crossFresh(team, isFresh, wanted, reject)) {
      part.addCrossings({
        ...found,
        id: idOf(found.track),
        partners: new Float64Array(found.partners.map(idOf)),
        faultPartners: new Float64Array(faultPartners),
        faults: new Float64Array(faults),
      });
      tally.count("crossoversFound", found.partners.length);
      [faultPartners, faults] = [[], []];
    }
  }
}

function readPath(track: CachedTrack, store: Store, arena: Arena): Path {
  const { good, sigmaEstimated, vectors, usualChord, runs } = store.readEdited(track.row, arena);
  const { mission, cycle, number } = track;
  const pass = passOf({ mission, cycle, number, sigmaEstimated, anomaly: false }, good);
  return { track, pass, vectors, usualChord, runs };
}

function isFresh({ fresh }: Member): boolean {
  return fresh;
}

function idOf(track: Track): number {
  return (track as CachedTrack).row.id;
}
