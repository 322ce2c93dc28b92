import { allocateBytes } from "../common/pool.js";
import { CROSSOVER_COLUMNS, type CrossoverColumn } from "../model/crossover.js";
import { NUMBER_COLUMNS, type Pass, type PassName, passOf, type Samples } from "../model/pass.js";
import type { Place } from "./store-manifest.js";

/* A store's tables and cached records are plain little-endian doubles, which are used where they are read. */

/** A row of a segment's index. The span and the count are of all its samples. */
export interface StoredPass extends PassName, Place {
  id: number;
  anomaly: boolean;
  startSeconds: number;
  endSeconds: number;
  sampleCount: number;
  /** The file that holds it. */
  file: string;
}

/** A row of a cache's table of edited passes. The span and the count are of the good samples. */
export interface CachedPass extends Place {
  id: number;
  /** Of the samples that were edited. */
  digest: number;
  startSeconds: number;
  endSeconds: number;
  sampleCount: number;
  /** Its outline starts at `outlineAt` in these. */
  outlines: Float64Array;
  outlineAt: number;
  file: string;
}

export const OUTLINE_FIELDS = 10;

/** What editing made of a pass, and the geometry of its good samples. */
export interface EditedRecord {
  sigmaEstimated: boolean;
  /** Of all the samples. */
  rejection: Uint8Array;
  good: Samples;
  vectors: Float64Array;
  usualChord: number;
  runs: Float64Array;
}

/** Crossings of one pass with earlier ones, by id. Those that gave no crossover are kept to be counted. */
export interface CrossingsRecord extends Record<CrossoverColumn, Float64Array> {
  id: number;
  partners: Float64Array;
  faultPartners: Float64Array;
  faults: Float64Array;
}

/** Where a row of the reference's lattice lies, as 32-bit floats. */
export interface RowPlace extends Place {
  row: number;
}

export const INDEX_FIELDS = 11;
export const CACHED_FIELDS = 8 + OUTLINE_FIELDS;

/** Where each field lies in a row, after the id. A place is three: offset, length and checksum. */
export const IndexField = {
  mission: 1,
  cycle: 2,
  number: 3,
  anomaly: 4,
  startSeconds: 5,
  endSeconds: 6,
  sampleCount: 7,
  place: 8,
} as const;
export const CachedField = { digest: 1, startSeconds: 2, endSeconds: 3, sampleCount: 4, place: 5, outline: 8 } as const;

/** Adds to `missions` those that it lacks. */
export function encodeIndex(passes: StoredPass[], missions: string[]): Float64Array {
  const table = new Float64Array(INDEX_FIELDS * passes.length);
  for (const [row, pass] of passes.entries()) {
    if (!missions.includes(pass.mission)) missions.push(pass.mission);
    const name = [pass.id, missions.indexOf(pass.mission), pass.cycle, pass.number, Number(pass.anomaly)];
    table.set([...name, ...spanAndPlace(pass)], INDEX_FIELDS * row);
  }
  return table;
}

export function storedPassAt(table: Float64Array, at: number, missions: string[], file: string): StoredPass {
  return {
    id: table[at],
    mission: missions[table[at + IndexField.mission]],
    cycle: table[at + IndexField.cycle],
    number: table[at + IndexField.number],
    anomaly: table[at + IndexField.anomaly] === 1,
    startSeconds: table[at + IndexField.startSeconds],
    endSeconds: table[at + IndexField.endSeconds],
    sampleCount: table[at + IndexField.sampleCount],
    offset: table[at + IndexField.place],
    length: table[at + IndexField.place + 1],
    checksum: table[at + IndexField.place + 2],
    file,
  };
}

export function encodeCached(passes: CachedPass[]): Float64Array {
  const table = new Float64Array(CACHED_FIELDS * passes.length);
  for (const [row, pass] of passes.entries()) {
    table.set([pass.id, pass.digest, ...spanAndPlace(pass)], CACHED_FIELDS * row);
    table.set(
      pass.outlines.subarray(pass.outlineAt, pass.outlineAt + OUTLINE_FIELDS),
      CACHED_FIELDS * row + CachedField.outline,
    );
  }
  return table;
}

export function cachedPassAt(table: Float64Array, at: number, file: string): CachedPass {
  return {
    id: table[at],
    digest: table[at + CachedField.digest],
    startSeconds: table[at + CachedField.startSeconds],
    endSeconds: table[at + CachedField.endSeconds],
    sampleCount: table[at + CachedField.sampleCount],
    offset: table[at + CachedField.place],
    length: table[at + CachedField.place + 1],
    checksum: table[at + CachedField.place + 2],
    outlines: table,
    outlineAt: at + CachedField.outline,
    file,
  };
}

export function encodePlaces(places: Place[]): Float64Array {
  return Float64Array.from(places.flatMap(({ offset, length, checksum }) => [offset, length, checksum]));
}

export function decodePlaces(table: Float64Array): Place[] {
  return rowsOf(table, 3, (at) => placeAt(table, at));
}

export function encodeRowPlaces(places: RowPlace[]): Float64Array {
  return Float64Array.from(places.flatMap(({ row, offset, length, checksum }) => [row, offset, length, checksum]));
}

export function decodeRowPlaces(table: Float64Array): RowPlace[] {
  return rowsOf(table, 4, (at) => ({ row: table[at], ...placeAt(table, at + 1) }));
}

export function encodeEdited(record: EditedRecord): Float64Array {
  const { sigmaEstimated, rejection, good, vectors, usualChord, runs } = record;
  const head = [Number(sigmaEstimated), rejection.length, good.timeSeconds.length, usualChord, runs.length];
  const spare = Math.ceil(rejection.length / 8);
  const numbers = joined([head, ...NUMBER_COLUMNS.map((name) => good[name]), vectors, runs], spare);
  new Uint8Array(numbers.buffer).set(rejection, 8 * (numbers.length - spare));
  return numbers;
}

export function decodeEdited(numbers: Float64Array): EditedRecord {
  const { buffer, byteOffset } = numbers;
  const count = numbers[2];
  const start = byteOffset + 40;
  const columnBytes = 8 * count;
  const rejection = new Uint8Array(buffer, start + 8 * columnBytes + 8 * numbers[4], numbers[1]);
  return {
    sigmaEstimated: numbers[0] === 1,
    rejection,
    good: {
      timeSeconds: new Float64Array(buffer, start, count),
      longitudeDegrees: new Float64Array(buffer, start + columnBytes, count),
      latitudeDegrees: new Float64Array(buffer, start + 2 * columnBytes, count),
      heightMetres: new Float64Array(buffer, start + 3 * columnBytes, count),
      sigmaMetres: new Float64Array(buffer, start + 4 * columnBytes, count),
      rejection: count === rejection.length ? rejection : allocateBytes(count),
    },
    vectors: new Float64Array(buffer, start + 5 * columnBytes, 3 * count),
    usualChord: numbers[3],
    runs: new Float64Array(buffer, start + 8 * columnBytes, numbers[4]),
  };
}

/** The pass as editing left it. */
export function withEditing(pass: Pass, { sigmaEstimated, rejection, good }: EditedRecord): Pass {
  const sigmaMetres = pass.sigmaMetres.slice();
  for (let row = 0, kept = 0; row < rejection.length; row++)
    if (rejection[row] === 0) sigmaMetres[row] = good.sigmaMetres[kept++];
  return passOf({ ...pass, sigmaEstimated }, { ...pass, rejection, sigmaMetres });
}

export function encodeCrossings(record: CrossingsRecord): Float64Array {
  const { id, partners, faultPartners, faults } = record;
  const columns = CROSSOVER_COLUMNS.map((name) => record[name]);
  return joined([[id, partners.length, faults.length], partners, faultPartners, faults, ...columns]);
}

export function decodeCrossings(numbers: Float64Array): CrossingsRecord {
  const [id, count, faultCount] = numbers;
  const take = cursor(numbers, 3);
  const record = { id, partners: take(count), faultPartners: take(faultCount), faults: take(faultCount) };
  for (const name of CROSSOVER_COLUMNS) (record as CrossingsRecord)[name] = take(count);
  return record as CrossingsRecord;
}

function spanAndPlace(pass: StoredPass | CachedPass): number[] {
  return [pass.startSeconds, pass.endSeconds, pass.sampleCount, pass.offset, pass.length, pass.checksum];
}

function placeAt(table: Float64Array, at: number): Place {
  return { offset: table[at], length: table[at + 1], checksum: table[at + 2] };
}

function rowsOf<Row>(table: Float64Array, width: number, rowAt: (at: number) => Row): Row[] {
  const rows: Row[] = [];
  for (let at = 0; at < table.length; at += width) rows.push(rowAt(at));
  return rows;
}

function joined(parts: ArrayLike<number>[], spare = 0): Float64Array {
  const numbers = new Float64Array(parts.reduce((sum, part) => sum + part.length, spare));
  let at = 0;
  for (const part of parts) {
    numbers.set(part, at);
    at += part.length;
  }
  return numbers;
}

function cursor({ buffer, byteOffset }: Float64Array, start: number): (count: number) => Float64Array {
  let at = byteOffset + 8 * start;
  return (count) => {
    at += 8 * count;
    return new Float64Array(buffer, at - 8 * count, count);
  };
}
