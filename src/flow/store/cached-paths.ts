import { type CachedPass, IndexField } from "../../formats/store-records.js";
import type { Track } from "../../model/crossover.js";
import { passOf } from "../../model/pass.js";
import type { Path } from "../../stages/cross/path.js";
import type { Arena } from "./files.js";
import type { Store } from "./store.js";

/** A track that leads back to its row in the cache. */
export interface CachedTrack extends Track {
  row: CachedPass;
}

export function trackOfRow(row: CachedPass, store: Store): CachedTrack {
  const { id, startSeconds, endSeconds, sampleCount } = row;
  const table = store.passes.numbersOf(id);
  const start = store.passes.startOf(id);
  const mission = store.manifest.missions[table[start + IndexField.mission]];
  const cycle = table[start + IndexField.cycle];
  return { mission, cycle, number: table[start + IndexField.number], startSeconds, endSeconds, sampleCount, row };
}

/** The path lies in the arena. */
export function readPath(track: CachedTrack, store: Store, arena: Arena): Path {
  const { good, sigmaEstimated, vectors, usualChord, runs } = store.readEdited(track.row, arena);
  const { mission, cycle, number } = track;
  const pass = passOf({ mission, cycle, number, sigmaEstimated, anomaly: false }, good);
  return { track, pass, vectors, usualChord, runs, blocks: undefined, bands: undefined };
}
