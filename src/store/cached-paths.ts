import { type CachedPass, IndexField } from "../formats/store-records.js";
import type { Track } from "../model/crossover.js";
import { passOf } from "../model/pass.js";
import type { Path } from "../stages/cross/path.js";
import type { Arena } from "./files.js";
import type { Store } from "./store.js";

/** A track that leads back to its pass in the store. */
export interface CachedTrack extends Track {
  id: number;
}

export interface TrackedRow {
  track: CachedTrack;
  row: CachedPass;
}

export function withTrack(row: CachedPass, store: Store): TrackedRow {
  const { id, startSeconds, endSeconds, sampleCount } = row;
  const table = store.passes.numbersOf(id);
  const start = store.passes.startOf(id);
  const mission = store.manifest.missions[table[start + IndexField.mission]];
  const cycle = table[start + IndexField.cycle];
  const number = table[start + IndexField.number];
  return { track: { mission, cycle, number, startSeconds, endSeconds, sampleCount, id }, row };
}

/** The path lies in the arena. */
export function readPath({ track, row }: TrackedRow, store: Store, arena: Arena): Path {
  const { good, sigmaEstimated, vectors, usualChord, runs } = store.readEdited(row, arena);
  const { mission, cycle, number } = track;
  const pass = passOf({ mission, cycle, number, sigmaEstimated, anomaly: false }, good);
  return { track, pass, vectors, usualChord, runs, blocks: undefined, bands: undefined };
}
