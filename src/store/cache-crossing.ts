import { addToList } from "../common/lists.js";
import type { Tally } from "../common/tally.js";
import type { CachedPass } from "../formats/store-records.js";
import { compareTracks, type PassCrossings, type Track } from "../model/crossover.js";
import { CROSSING_FAULTS, type FaultListener } from "../stages/cross/crossings.js";
import type { CrossOptions } from "../stages/cross/options.js";
import type { PartnerRule } from "../stages/cross/partners.js";
import { finderFor, type Placed, Search } from "../stages/cross/search.js";
import type { PartWriter } from "./cache-part.js";
import { type CachedTrack, readPath, type TrackedRow, withTrack } from "./cached-paths.js";
import { Arena } from "./files.js";
import type { Rows } from "./rows.js";
import { type CrossingSink, Sweep } from "./sweep.js";
import type { Transaction } from "./transaction.js";

/** Holds the paths of a usual team. */
const TEAM_BYTES = 8 * 1024 * 1024;

/** Crosses the part's passes with each other and with any `older` ones. */
export async function crossInto(
  part: PartWriter,
  { store, beat }: Transaction,
  older: Rows<CachedPass> | undefined,
  rule: PartnerRule,
  options: CrossOptions,
  tally: Tally,
): Promise<void> {
  part.file.flush();
  const Finder = await finderFor(options);
  const sink = new Sink(part, tally, beat);
  const fresh = part.passes
    .filter((row) => row.sampleCount > 0)
    .map((row) => withTrack(row, store))
    .sort((one, other) => compareTracks(one.track, other.track))
    .map(({ track, row }, place) => ({ track, row, place }));
  const arena = new Arena(TEAM_BYTES);
  const search = new Search(Finder, options, (pass: TrackedRow & Placed) => readPath(pass, store, arena));
  for (const [team, inTurn] of rule.teams(fresh)) {
    arena.reuse();
    if (team.length > 1) for (const found of search.cross(team, team, inTurn, sink.reject)) sink.write(found);
  }
  if (older) new Sweep(store, older, rule, Finder, options, sink).cross(fresh, arena);
}

/** Writes each pass's crossovers, with the crossings of that pass that gave none. */
class Sink implements CrossingSink {
  private readonly faults = new Map<Track, { partner: number; fault: number }[]>();

  constructor(
    private readonly part: PartWriter,
    private readonly tally: Tally,
    readonly beat: () => void,
  ) {
    tally.count("crossoversFound", 0);
  }

  readonly reject: FaultListener = (fault, earlier, later) =>
    addToList(this.faults, later, { partner: idOf(earlier), fault: CROSSING_FAULTS.indexOf(fault) });

  write(found: PassCrossings): void {
    const faults = this.faults.get(found.track) ?? [];
    this.faults.delete(found.track);
    this.part.addCrossings({
      ...found,
      id: idOf(found.track),
      partners: new Float64Array(found.partners.map(idOf)),
      faultPartners: new Float64Array(faults.map(({ partner }) => partner)),
      faults: new Float64Array(faults.map(({ fault }) => fault)),
    });
    this.tally.count("crossoversFound", found.partners.length);
  }
}

function idOf(track: Track): number {
  return (track as CachedTrack).id;
}
