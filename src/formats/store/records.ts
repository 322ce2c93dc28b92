import { allocateBytes } from "../../common/pool.js";
import { CROSSOVER_COLUMNS, type CrossoverColumn } from "../../model/crossover.js";
import { NUMBER_COLUMNS, type Pass, type PassName, passOf, type Samples } from "../../model/pass.js";
import { waterMark } from "../../model/water-name.js";
import type { ByteRange, Manifest } from "./manifest.js";

/* A store's tables and cached records are plain little-endian doubles, which are used where they are read. */

/** A row of a segment's index. The span and the count are of all its samples. */
export interface StoredPass extends PassName, Pick<Pass, "water">, ByteRange {
  id: number;
  anomaly: boolean;
  startSeconds: number;
  endSeconds: number;
  sampleCount: number;
  /** The file that holds it. */
  file: string;
}

/** A row of a cache's table of edited passes. The span and the count are of the good samples. */
export interface CachedPass extends ByteRange {
  id: number;
  /** Of the samples that were edited. */
  digest: number;
  startSeconds: number;
  endSeconds: number;
  sampleCount: number;
  /** See stages/cross/outline.ts. */
  outline: Float64Array;
  file: string;
}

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

const INDEX_FIELDS = 11;

/** The bits of an edited record's first number. */
const [SIGMA_ESTIMATED, SWATH] = [1, 2];

export const OUTLINE_FIELDS = 10;
const CACHED_FIELDS = 8 + OUTLINE_FIELDS;

type Names = Pick<Manifest, "missions" | "beams" | "waters">;

/** Adds to `names` those that it lacks. */
export function encodeIndex(passes: StoredPass[], names: Names): Float64Array {
  const keyOf = (mission: string, beam = "", water?: Pass["water"]): string =>
    `${mission}\n${beam}${waterMark({ water })}`;
  const positions = new Map(
    names.missions.map((mission, at) => [keyOf(mission, names.beams?.[at], names.waters?.[at]), at]),
  );
  return tableOf(passes, INDEX_FIELDS, (pass) => {
    const key = keyOf(pass.mission, pass.beam, pass.water);
    let position = positions.get(key);
    if (position === undefined) {
      position = names.missions.push(pass.mission) - 1;
      positions.set(key, position);
      if (pass.beam) names.beams = Object.assign(names.beams ?? {}, { [position]: pass.beam });
      if (pass.water) names.waters = Object.assign(names.waters ?? {}, { [position]: pass.water });
    }
    return [pass.id, position, pass.cycle, pass.number, Number(pass.anomaly), ...spanAndRange(pass)];
  });
}

export function decodeIndex(table: Float64Array, { missions, beams, waters }: Names, file: string): StoredPass[] {
  return rowsOf(table, INDEX_FIELDS, (next) => {
    const [id, position] = [next(), next()];
    return {
      id,
      mission: missions[position],
      beam: beams?.[position],
      water: waters?.[position],
      cycle: next(),
      number: next(),
      anomaly: next() === 1,
      startSeconds: next(),
      endSeconds: next(),
      sampleCount: next(),
      offset: next(),
      length: next(),
      checksum: next(),
      file,
    };
  });
}

export function encodeCached(passes: CachedPass[]): Float64Array {
  return tableOf(passes, CACHED_FIELDS, (pass) => [pass.id, pass.digest, ...spanAndRange(pass), ...pass.outline]);
}

export function decodeCached(table: Float64Array, file: string): CachedPass[] {
  return rowsOf(table, CACHED_FIELDS, (next, end) => ({
    id: next(),
    digest: next(),
    startSeconds: next(),
    endSeconds: next(),
    sampleCount: next(),
    offset: next(),
    length: next(),
    checksum: next(),
    outline: table.subarray(end - OUTLINE_FIELDS, end),
    file,
  }));
}

export function encodeRanges(ranges: ByteRange[]): Float64Array {
  return tableOf(ranges, 3, ({ offset, length, checksum }) => [offset, length, checksum]);
}

export function decodeRanges(table: Float64Array): ByteRange[] {
  return rowsOf(table, 3, (next) => ({ offset: next(), length: next(), checksum: next() }));
}

export function encodeEdited(record: EditedRecord): Float64Array {
  const { sigmaEstimated, rejection, good, vectors, usualChord, runs } = record;
  const marks = (sigmaEstimated ? SIGMA_ESTIMATED : 0) | (good.crossTrackMetres ? SWATH : 0);
  const head = [marks, rejection.length, good.timeSeconds.length, usualChord, runs.length];
  const spare = Math.ceil(rejection.length / 8);
  const columns = NUMBER_COLUMNS.map((name) => good[name]);
  const numbers = joined([head, ...columns, good.crossTrackMetres ?? [], vectors, runs], spare);
  new Uint8Array(numbers.buffer).set(rejection, 8 * (numbers.length - spare));
  return numbers;
}

export function decodeEdited(numbers: Float64Array): EditedRecord {
  const take = cursor(numbers);
  const [marks, allCount, goodCount, usualChord, runFields] = take(5);
  const good = { rejection: allocateBytes(goodCount) } as Samples;
  for (const name of NUMBER_COLUMNS) good[name] = take(goodCount);
  if (marks & SWATH) good.crossTrackMetres = take(goodCount);
  const [vectors, runs, rest] = [take(3 * goodCount), take(runFields), take(0)];
  const rejection = new Uint8Array(rest.buffer, rest.byteOffset, allCount);
  return { sigmaEstimated: (marks & SIGMA_ESTIMATED) !== 0, rejection, good, vectors, usualChord, runs };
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
  const take = cursor(numbers);
  const [id, count, faultCount] = take(3);
  const record = { id, partners: take(count), faultPartners: take(faultCount), faults: take(faultCount) };
  for (const name of CROSSOVER_COLUMNS) (record as CrossingsRecord)[name] = take(count);
  return record as CrossingsRecord;
}

function spanAndRange(pass: StoredPass | CachedPass): number[] {
  return [pass.startSeconds, pass.endSeconds, pass.sampleCount, pass.offset, pass.length, pass.checksum];
}

function tableOf<Row>(rows: Row[], width: number, fieldsOf: (row: Row) => number[]): Float64Array {
  const table = new Float64Array(width * rows.length);
  for (const [index, row] of rows.entries()) table.set(fieldsOf(row), width * index);
  return table;
}

/** `rowOf` takes a row's fields from `next`, in order. `end` is where the row ends in the table. */
function rowsOf<Row>(table: Float64Array, width: number, rowOf: (next: () => number, end: number) => Row): Row[] {
  let at = 0;
  const next = (): number => table[at++];
  return Array.from({ length: table.length / width }, (_, index) => {
    at = width * index;
    return rowOf(next, at + width);
  });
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

function cursor({ buffer, byteOffset }: Float64Array): (count: number) => Float64Array {
  let at = byteOffset;
  return (count) => {
    at += 8 * count;
    return new Float64Array(buffer, at - 8 * count, count);
  };
}
