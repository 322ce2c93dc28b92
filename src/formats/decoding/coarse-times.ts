/*
 * Many tables give one date for a whole pass or round their times, and netCDF files may hold them in single precision.
 * Later stages tell samples apart by time, so rows that share a time are given distinct ones here, in the order of the
 * rows. This comes before any selection, so a row gets the same time whatever region is asked for.
 */

import { crc32 } from "node:zlib";
import { addToList } from "../../common/lists.js";
import { RADIANS_PER_DEGREE } from "../../geodesy/sphere.js";
import { heightsKind, type Pass, passLabel, selectSamples, UNNUMBERED } from "../../model/pass.js";
import { longitudeNear } from "../../model/region.js";
import { waterMark } from "../../model/water-name.js";

/** Pass numbers that a reader makes up start here, far above any real one. */
export const FIRST_MADE_UP_NUMBER = 1e9;

/** How many of the first rows a reader shows to `timesAreCoarse`. */
export const ROWS_TO_JUDGE = 4096;

const ROWS_TO_JUDGE_RESOLUTION = 200;

/** Times that part the samples of a pass advance by no more than this somewhere. */
const FINE_STEP_SECONDS = 2;

/** Whether the first rows share times so often that the times cannot order them. `differs` compares with the row above. */
export function timesAreCoarse(times: Float64Array, differs: (row: number) => boolean): boolean {
  const stalled: number[] = [];
  for (let row = 1; row < times.length; row++) if (times[row] === times[row - 1] && differs(row)) stalled.push(row);
  if (stalled.length < 3) return false;
  const judged = Math.min(times.length, ROWS_TO_JUDGE_RESOLUTION);
  if (stalled.filter((row) => row < judged).length > 0.7 * (judged - 1)) return true;
  const steps = times.map((seconds, row) => Math.abs(seconds - times[row - 1]));
  return !steps.some((step) => step > 0 && step <= FINE_STEP_SECONDS);
}

/** 7 km/s is a little faster than any ground track, so made-up times seldom reach the next stated one. */
const DEGREES_PER_SECOND = 0.063;

/** The step of 20 Hz, for rows without positions. */
const UNLOCATED_STEP_SECONDS = 0.05;

/** More than twice the slack with which later stages match times. */
const LEAST_STEP_SECONDS = 0.005;

/**
 * A step starts another pass if it leaves the track's line by more than this angle, about 20 km, and by this share of
 * its length. Both are judgements. Echoes that CryoSat-2 locates off nadir lie up to 15 km from each other.
 */
const ASIDE_DEGREES = 0.18;
const ASIDE_SHARE = 0.3;

/** The oldest stated times are forgotten once this many rows are remembered. */
const REMEMBERED_ROWS = 100_000;

interface Position {
  longitude: number;
  latitude: number;
}

/** The rows of one label that share a stated time. */
interface Tie {
  statedSeconds: number;
  /** The latest row's pass number, time and position, and where that pass began. */
  number: number;
  seconds: number;
  last: Position;
  first: Position;
  /** What each row was given, by its values, so that an exact repeat gets the same and is dropped as one. */
  given: Map<string, { number: number; seconds: number }>;
}

export class CoarseTimes {
  private readonly ties = new Map<string, Tie>();
  private rememberedRows = 0;
  private latest?: { label: string; tie: Tie };

  /** The piece with distinct times. It comes back as several if it has no pass number and holds several tracks. */
  spread(piece: Pass): Pass[] {
    // The pixels of a line are meant to share their time.
    if (piece.crossTrackMetres) return [piece];
    const label = `${passLabel(piece)}/${piece.beam}/${piece.anomaly}/${heightsKind(piece)}${waterMark(piece)}`;
    const rowsByNumber = new Map<number, number[]>();
    for (let row = 0; row < piece.timeSeconds.length; row++) {
      const { number, seconds } = this.place(piece, row, label);
      piece.timeSeconds[row] = seconds;
      addToList(rowsByNumber, number, row);
    }
    this.forgetOldest();
    return Array.from(rowsByNumber, ([number, rows]) => ({ ...selectSamples(piece, rows), number }));
  }

  private place(piece: Pass, row: number, label: string): { number: number; seconds: number } {
    const here = { longitude: piece.longitudeDegrees[row], latitude: piece.latitudeDegrees[row] };
    const tie = this.tieOf(label, piece.timeSeconds[row], piece.number, here);
    // Without positions, equal heights are no sign of a repeat.
    const values = piece.unlocated
      ? `${tie.given.size}`
      : `${here.longitude} ${here.latitude} ${piece.heightMetres[row]}`;
    const earlier = tie.given.get(values);
    if (earlier) return earlier;
    if (piece.number === UNNUMBERED && leavesTrack(tie, here)) {
      tie.number = FIRST_MADE_UP_NUMBER + (crc32(`${tie.statedSeconds} ${values}`) % FIRST_MADE_UP_NUMBER);
      [tie.seconds, tie.first] = [tie.statedSeconds, here];
    } else if (tie.given.size > 0) {
      const travelSeconds = Math.hypot(...stepDegrees(tie.last, here)) / DEGREES_PER_SECOND;
      const stepSeconds = piece.unlocated ? UNLOCATED_STEP_SECONDS : Math.max(LEAST_STEP_SECONDS, travelSeconds);
      tie.seconds = Math.round(1000 * (tie.seconds + stepSeconds)) / 1000;
    }
    tie.last = here;
    const given = { number: tie.number, seconds: tie.seconds };
    tie.given.set(values, given);
    this.rememberedRows++;
    return given;
  }

  private tieOf(label: string, statedSeconds: number, number: number, here: Position): Tie {
    const before = this.latest?.label === label ? this.latest.tie : undefined;
    if (before?.statedSeconds === statedSeconds) return before;
    const key = `${label}/${statedSeconds}`;
    let tie = this.ties.get(key);
    if (!tie) {
      // Made-up times that have overrun this stated one must not be mixed with its rows.
      const follows = before && before.statedSeconds < statedSeconds && before.given.size > 1;
      const seconds = follows ? Math.max(statedSeconds, before.seconds + LEAST_STEP_SECONDS) : statedSeconds;
      tie = { statedSeconds, number, seconds, last: here, first: here, given: new Map() };
      this.ties.set(key, tie);
    }
    this.latest = { label, tie };
    return tie;
  }

  private forgetOldest(): void {
    for (const [key, tie] of this.ties) {
      if (this.rememberedRows <= REMEMBERED_ROWS || tie === this.latest?.tie) return;
      this.ties.delete(key);
      this.rememberedRows -= tie.given.size;
    }
  }
}

/** Whether the step to `here` is a jump to another track. A turn is left for grouping to find. */
function leavesTrack({ first, last }: Tie, here: Position): boolean {
  const [[trackEast, trackNorth], [east, north]] = [stepDegrees(first, last), stepDegrees(last, here)];
  const aside = Math.abs(east * trackNorth - north * trackEast) / Math.hypot(trackEast, trackNorth);
  return aside > Math.max(ASIDE_DEGREES, ASIDE_SHARE * Math.hypot(east, north));
}

/** East and north, in degrees of arc. */
function stepDegrees(from: Position, to: Position): [number, number] {
  const cosine = Math.cos(((from.latitude + to.latitude) / 2) * RADIANS_PER_DEGREE);
  return [longitudeNear(to.longitude - from.longitude, 0) * cosine, to.latitude - from.latitude];
}
