import { PASSING, type Pool } from "../common/pool.js";

/** Columns of equal length, one row a sample. */
export interface Samples {
  /** Since 1970-01-01 UTC, without leap seconds. */
  timeSeconds: Float64Array;
  /** East, in the source's own convention: anywhere from -180 to 360. */
  longitudeDegrees: Float64Array;
  latitudeDegrees: Float64Array;
  /** Above WGS84. NaN only in a rejected sample. */
  heightMetres: Float64Array;
  /** One standard deviation of the height's noise. NaN until known. */
  sigmaMetres: Float64Array;
  /** 0 for a good sample, or else a `Rejection`. Rejected samples travel on, so that archives stay whole. */
  rejection: Uint8Array;
}

/** One mission's half-revolution, in time order. Decoders give pieces of passes in the same shape. */
export interface Pass extends Samples {
  mission: string;
  /** 0 where the source has no cycles. */
  cycle: number;
  /** The pass number or, for GEODYN, the revolution. */
  number: number;
  /** True when the sigmas were estimated from the heights, not stated by the source. */
  sigmaEstimated: boolean;
  /** True when the heights are anomalies from a mean sea surface, and so hold no geoid. */
  anomaly: boolean;
  geodyn?: GeodynRecords;
  groundTrack?: GroundTrack;
}

/** The source's records, so that an archive can be written again with all its fields. */
export interface GeodynRecords {
  /** The form that the source had, such as `vbs` or `fortran-le`. */
  form: string;
  /** 108 bytes a sample, unframed, in that form's byte order and reals. */
  records: Uint8Array;
}

/** `y = a x² + b x + c` in degrees, with `x` counted from `originDegrees`. */
export interface GroundTrack {
  /** What `x` is. A track that runs north–south gives longitude as a function of latitude. */
  along: "longitude" | "latitude";
  originDegrees: number;
  a: number;
  b: number;
  c: number;
  misfitDegrees: number;
}

export const GEODYN_RECORD_BYTES = 108;

/** The `number` of a decoded piece whose source has no pass numbers. */
export const UNNUMBERED = -1;

/** Why a sample is not used. The codes are stored in streams: add to them, never renumber. */
export const Rejection = {
  source: 1,
  spike: 2,
  jump: 3,
  shortPass: 4,
  unwanted: 5,
  noReference: 6,
  noBias: 7,
  window: 8,
  disagrees: 9,
} as const;

const REJECTION_NAMES = [
  "good",
  "marked bad in the source",
  "spike",
  "beyond a jump",
  "pass too short",
  "unwanted pass",
  "outside the reference",
  "not in the solution",
  "outside the height window",
  "disagrees with other passes",
];

export function rejectionName(code: number): string {
  return REJECTION_NAMES[code] ?? `reason ${code}`;
}

export const NUMBER_COLUMNS = [
  "timeSeconds",
  "longitudeDegrees",
  "latitudeDegrees",
  "heightMetres",
  "sigmaMetres",
] as const;

/** Zeroed columns. They share a buffer, which may hold other passes' columns too. */
export function allocateSamples(count: number, pool: Pool = PASSING): Samples {
  const { buffer, offset } = pool.reserve(count * 41);
  return {
    timeSeconds: new Float64Array(buffer, offset, count),
    longitudeDegrees: new Float64Array(buffer, offset + count * 8, count),
    latitudeDegrees: new Float64Array(buffer, offset + count * 16, count),
    heightMetres: new Float64Array(buffer, offset + count * 24, count),
    sigmaMetres: new Float64Array(buffer, offset + count * 32, count),
    rejection: new Uint8Array(buffer, offset + count * 40, count),
  };
}

/** Spelled out, since spreading two objects into one is slow and gives passes many shapes. */
export function passOf(name: Omit<Pass, keyof Samples>, samples: Samples): Pass {
  return {
    mission: name.mission,
    cycle: name.cycle,
    number: name.number,
    sigmaEstimated: name.sigmaEstimated,
    anomaly: name.anomaly,
    timeSeconds: samples.timeSeconds,
    longitudeDegrees: samples.longitudeDegrees,
    latitudeDegrees: samples.latitudeDegrees,
    heightMetres: samples.heightMetres,
    sigmaMetres: samples.sigmaMetres,
    rejection: samples.rejection,
    geodyn: name.geodyn,
    groundTrack: name.groundTrack,
  };
}

/** A copy with the samples at `indices`, in that order. */
export function selectSamples(pass: Pass, indices: ArrayLike<number>, pool?: Pool): Pass {
  const selected = passOf(pass, allocateSamples(indices.length, pool));
  for (let row = 0; row < indices.length; row++) {
    const index = indices[row];
    selected.timeSeconds[row] = pass.timeSeconds[index];
    selected.longitudeDegrees[row] = pass.longitudeDegrees[index];
    selected.latitudeDegrees[row] = pass.latitudeDegrees[index];
    selected.heightMetres[row] = pass.heightMetres[index];
    selected.sigmaMetres[row] = pass.sigmaMetres[index];
    selected.rejection[row] = pass.rejection[index];
  }
  if (pass.geodyn) {
    const records = new Uint8Array(indices.length * GEODYN_RECORD_BYTES);
    for (let row = 0; row < indices.length; row++) {
      const start = indices[row] * GEODYN_RECORD_BYTES;
      records.set(pass.geodyn.records.subarray(start, start + GEODYN_RECORD_BYTES), row * GEODYN_RECORD_BYTES);
    }
    selected.geodyn = { form: pass.geodyn.form, records };
  }
  return selected;
}

/** The samples that pass `test`: the pass itself when all do. */
export function filterSamples(pass: Pass, test: (row: number) => boolean): Pass {
  const rows: number[] = [];
  for (let row = 0; row < pass.timeSeconds.length; row++) if (test(row)) rows.push(row);
  return rows.length === pass.timeSeconds.length ? pass : selectSamples(pass, rows);
}

/** The pass without its rejected samples. */
export function goodSamples(pass: Pass): Pass {
  const good = filterSamples({ ...pass, geodyn: undefined }, (row) => pass.rejection[row] === 0);
  return good.timeSeconds === pass.timeSeconds ? pass : good;
}

export function countGood(samples: Samples): number {
  let count = 0;
  for (let row = 0; row < samples.rejection.length; row++) if (samples.rejection[row] === 0) count++;
  return count;
}

export type PassName = Pick<Pass, "mission" | "cycle" | "number">;

/** `mission/cycle/pass`. The two halves of a GEODYN revolution share one label. */
export function passLabel(pass: PassName): string {
  return `${pass.mission}/${pass.cycle}/${pass.number}`;
}

/** The pieces end to end, named as the first. GEODYN records are kept when all pieces have them in one form. */
export function joinPieces(pieces: readonly Pass[]): Pass {
  const [first] = pieces;
  if (pieces.length === 1) return first;
  const count = pieces.reduce((sum, piece) => sum + piece.timeSeconds.length, 0);
  const joined: Pass = { ...first, ...allocateSamples(count), geodyn: undefined, groundTrack: undefined };
  if (first.geodyn && pieces.every((piece) => piece.geodyn?.form === first.geodyn?.form)) {
    joined.geodyn = { form: first.geodyn.form, records: new Uint8Array(count * GEODYN_RECORD_BYTES) };
  }
  let start = 0;
  for (const piece of pieces) {
    for (const name of [...NUMBER_COLUMNS, "rejection"] as const) joined[name].set(piece[name], start);
    if (piece.geodyn) joined.geodyn?.records.set(piece.geodyn.records, start * GEODYN_RECORD_BYTES);
    start += piece.timeSeconds.length;
  }
  return joined;
}

/** Roughly what holding the pass costs, its objects included. */
export function passBytes(pass: Pass): number {
  return 1000 + pass.timeSeconds.length * (41 + (pass.geodyn ? GEODYN_RECORD_BYTES : 0));
}
