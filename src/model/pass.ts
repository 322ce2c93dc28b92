import { type Pool, SHORT_LIVED } from "../common/pool.js";
import type { AlongTrackError } from "./along-track.js";
import { FLAGS } from "./flags.js";
import type { WaterName } from "./water-name.js";

/**
 * The columns of doubles that every sample has. Allocating, selecting, joining and streaming all follow this list, so a
 * new column needs only a line here and a field of the same name in the Pass and CapSamples messages of the proto.
 */
export const NUMBER_COLUMNS = [
  "timeSeconds",
  "longitudeDegrees",
  "latitudeDegrees",
  "heightMetres",
  "sigmaMetres",
] as const;

export type NumberColumns = Record<(typeof NUMBER_COLUMNS)[number], Float64Array>;

/** Columns of equal length, with one row for each sample. */
export interface Samples extends NumberColumns {
  /** Seconds since 1970-01-01 UTC, without leap seconds. */
  timeSeconds: Float64Array;
  /** Degrees east, in the source's own convention: anywhere from -180 to 360. */
  longitudeDegrees: Float64Array;
  /** The height above WGS84. It is NaN only in a rejected sample. */
  heightMetres: Float64Array;
  /** One standard deviation of the height's noise. It is NaN until it is known. */
  sigmaMetres: Float64Array;
  /** 0 for a good sample, or else a `Rejection`. Rejected samples travel on, so that archives stay whole. */
  rejection: Uint8Array;
  /**
   * Only in a swath: each pixel's distance from the ground track, negative on the left. The pixels of a line share its
   * time exactly, and are ordered by this.
   */
  crossTrackMetres?: Float64Array;
}

export const SAMPLE_COLUMNS = [...NUMBER_COLUMNS, "rejection"] as const;
const SWATH_COLUMNS = [...SAMPLE_COLUMNS, "crossTrackMetres"] as const;

const SAMPLE_BYTES = NUMBER_COLUMNS.length * Float64Array.BYTES_PER_ELEMENT + Uint8Array.BYTES_PER_ELEMENT;

/** One mission's half-revolution, in time order. Decoders give pieces of passes in the same shape. */
export interface Pass extends PassFields, Samples {}

export type Swath = Pass & Required<Samples>;

/**
 * What holds for a pass as a whole. The functions below copy these fields without naming them, so a new one needs only
 * a line here, in the proto, and in `decodePass`.
 */
export interface PassFields {
  mission: string;
  /** 0 where the source has no cycles. */
  cycle: number;
  /** The pass number or, for GEODYN, the revolution. */
  number: number;
  /** Which of several parallel beams, such as `gt1l`. Each beam is a pass of its own. */
  beam?: string;
  /** The water body that the source puts these samples on. Only reading and stores see it: the stages get none. */
  water?: WaterName;
  /** True when the sigmas were estimated from the heights, not stated by the source. */
  sigmaEstimated: boolean;
  /** True when the heights are anomalies from a mean sea surface, and so hold no geoid. */
  anomaly: boolean;
  /** How the heights treat the permanent tide, if the source or the user says. */
  tideSystem?: TideSystem;
  /** True when the heights are above a geoid that the source did not give, so that they are residuals already. */
  aboveGeoid?: boolean;
  /** True when a mean dynamic topography has been taken off the heights, so that their mean surface is a geoid. */
  lessTopography?: boolean;
  /** True when the source had no positions. The longitudes and latitudes are then 0, and only levels can be found. */
  unlocated?: boolean;
  /** True for a swath whose heights lack the crossover calibration, so that its roll may be metres at the edges. */
  uncalibrated?: boolean;
  /** Set by `water`: the error that the shore may have left alike in all passes, so that averaging does not lessen it. */
  shoreErrorMetres?: number;
  /** Set by `apply`, so it also says that the biases have been subtracted. */
  alongTrack?: AlongTrackError;
  geodyn?: GeodynRecords;
  groundTrack?: GroundTrack;
}

export const TIDE_SYSTEMS = ["mean", "zero", "free"] as const;
export type TideSystem = (typeof TIDE_SYSTEMS)[number];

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
  notWater: 10,
  shore: 11,
  basin: 12,
  ice: 13,
  rough: 14,
  swathEdge: 15,
} as const;

const REJECTION_NAMES = ["good"];
for (const [key, code] of Object.entries(Rejection)) REJECTION_NAMES[code] = FLAGS[key as keyof typeof Rejection];

export function rejectionName(code: number): string {
  return REJECTION_NAMES[code] ?? `reason ${code}`;
}

/** Makes columns of zeros. They share a buffer, which may hold other passes' columns too. */
export function allocateSamples(count: number, pool: Pool = SHORT_LIVED): Samples {
  const { buffer, offset } = pool.reserve(count * SAMPLE_BYTES);
  return samplesAt(buffer, offset, count);
}

/** The same with a swath's column too, which lies apart from the others. */
export function allocateSwath(count: number, pool: Pool = SHORT_LIVED): Required<Samples> {
  const samples = allocateSamples(count, pool);
  const { buffer, offset } = pool.reserve(count * Float64Array.BYTES_PER_ELEMENT);
  return { ...samples, crossTrackMetres: new Float64Array(buffer, offset, count) };
}

export function isSwath<Given extends Samples>(samples: Given): samples is Given & Required<Samples> {
  return samples.crossTrackMetres !== undefined;
}

/** Views the columns that `allocateSamples` laid out at this place. */
export function samplesAt(buffer: ArrayBufferLike, offset: number, count: number): Samples {
  const samples = {} as Samples;
  let start = offset;
  for (const name of NUMBER_COLUMNS) {
    samples[name] = new Float64Array(buffer, start, count);
    start += count * Float64Array.BYTES_PER_ELEMENT;
  }
  samples.rejection = new Uint8Array(buffer, start, count);
  return samples;
}

/** The rows from `start` up to `end`, as views of the same memory. */
export function viewSamples(samples: Samples, start: number, end: number): Samples {
  const view = {} as Samples;
  for (const name of NUMBER_COLUMNS) view[name] = samples[name].subarray(start, end);
  view.rejection = samples.rejection.subarray(start, end);
  if (samples.crossTrackMetres) view.crossTrackMetres = samples.crossTrackMetres.subarray(start, end);
  return view;
}

/** A pass with all of `fields`, and only the columns of `samples`. Either may be a whole pass. */
export function passOf(fields: PassFields, samples: Samples): Pass {
  const pass = Object.assign({}, fields) as Pass;
  for (const name of NUMBER_COLUMNS) pass[name] = samples[name];
  pass.rejection = samples.rejection;
  if (pass.crossTrackMetres || samples.crossTrackMetres) pass.crossTrackMetres = samples.crossTrackMetres;
  return pass;
}

/** A copy with the samples at `indices`, in that order. */
export function selectSamples(pass: Pass, indices: ArrayLike<number>, pool?: Pool): Pass {
  const selected = passOf(pass, (isSwath(pass) ? allocateSwath : allocateSamples)(indices.length, pool));
  for (const name of isSwath(pass) ? SWATH_COLUMNS : SAMPLE_COLUMNS) {
    const from = (pass as Required<Samples>)[name];
    const to = (selected as Required<Samples>)[name];
    for (let row = 0; row < indices.length; row++) to[row] = from[indices[row]];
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

/** The samples that satisfy `test`. When all do, the pass itself is returned and nothing is copied. */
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

export type PassName = Pick<Pass, "mission" | "cycle" | "number" | "beam">;

/** Only the name. It has a `beam` only if the pass has one. */
export function nameOf({ mission, cycle, number, beam }: PassName): PassName {
  return beam ? { mission, cycle, number, beam } : { mission, cycle, number };
}

/** `mission/cycle/pass`, and then `/beam` if there is one. The two halves of a GEODYN revolution share one label. */
export function passLabel(pass: PassName): string {
  return `${pass.mission}/${pass.cycle}/${pass.number}${pass.beam ? `/${pass.beam}` : ""}`;
}

/** Empty for heights that state nothing more. Pieces of different kinds cannot be joined. */
export function heightsKind({ tideSystem, aboveGeoid, unlocated, lessTopography }: Partial<PassFields>): string {
  const parts = [
    tideSystem && `tide system ${tideSystem}`,
    aboveGeoid && "above a geoid",
    unlocated && "no positions",
    lessTopography && "less a topography",
  ];
  return parts.filter(Boolean).join(", ");
}

/**
 * Joins the pieces end to end, under the fields of the first. GEODYN records are kept when all pieces have them in one
 * form, and the result is a swath when all are.
 */
export function joinPieces(pieces: readonly Pass[]): Pass {
  const [first] = pieces;
  if (pieces.length === 1) return first;
  const count = pieces.reduce((sum, piece) => sum + piece.timeSeconds.length, 0);
  const samples = pieces.every(isSwath) ? allocateSwath(count) : allocateSamples(count);
  const joined: Pass = { ...passOf(first, samples), geodyn: undefined, groundTrack: undefined };
  if (first.geodyn && pieces.every((piece) => piece.geodyn?.form === first.geodyn?.form)) {
    joined.geodyn = { form: first.geodyn.form, records: new Uint8Array(count * GEODYN_RECORD_BYTES) };
  }
  let start = 0;
  for (const piece of pieces) {
    for (const name of SAMPLE_COLUMNS) joined[name].set(piece[name], start);
    if (piece.crossTrackMetres) joined.crossTrackMetres?.set(piece.crossTrackMetres, start);
    if (piece.uncalibrated) joined.uncalibrated = true;
    if (piece.geodyn) joined.geodyn?.records.set(piece.geodyn.records, start * GEODYN_RECORD_BYTES);
    start += piece.timeSeconds.length;
  }
  return joined;
}

/** A rough size for the objects of one pass, apart from the values in its columns. */
const PASS_OBJECT_BYTES = 1000;

/** Roughly how much memory it takes to hold the pass. */
export function passBytes(pass: Pass): number {
  const sampleBytes = SAMPLE_BYTES + (pass.geodyn ? GEODYN_RECORD_BYTES : 0);
  return PASS_OBJECT_BYTES + pass.timeSeconds.length * sampleBytes + (pass.crossTrackMetres?.byteLength ?? 0);
}
