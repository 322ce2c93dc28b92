import { errorAt, quoted } from "../../common/errors.js";
import { lazily } from "../../common/lazily.js";
import { UNNUMBERED } from "../../model/pass.js";
import { isFill, looksLikeFill } from "../decoding/fills.js";
import { readUnpacked } from "../netcdf/unpack.js";
import { EARLIEST_SECONDS, LATEST_SECONDS, utcSeconds } from "../text/time-units.js";
import type { Flag } from "./catalogue/entry.js";
import type { Field, TimeField } from "./fields.js";
import { type Narrowing, type Places, unselectedRows } from "./narrow.js";
import type { Placement, Rate } from "./plan.js";
import { readCorrections } from "./swath-calibration.js";
import { selectedLines } from "./swath-lines.js";
import { sameShape, slicesOf } from "./variables.js";

/** A slice of one rate, in seconds and metres, with NaN for no value. */
interface RateSlice {
  times: Float64Array;
  heights: Float64Array;
  flags: (Flag & { values: Float64Array })[];
}

/** A range of a file's samples. */
export interface Slice extends RateSlice {
  /** How many samples come before it. */
  first: number;
  longitudes: Float64Array;
  latitudes: Float64Array;
  cycles: Float64Array;
  passes: Float64Array;
  sigmas?: Float64Array;
  waterIds?: Float64Array;
  spareRanges?: Float64Array;
  crossTracks?: Float64Array;
  /** The calibration that a swath's heights still lack. */
  corrections?: Float64Array;
  /** Not zero for the rows that the selection left out, which are counted already. */
  unselected?: Uint8Array;
  /** Reads the sum of further fields, of either rate, at these samples. */
  sumOf(fields: Field[]): Float64Array;
}

/** Records further apart than this have lost one between them. */
const NEIGHBOUR_SECONDS = 1.5;
/** A record covers about half a second on each side. */
const COVERED_SECONDS = 0.6;

/**
 * `fill` is one more number that means no value. With `narrowing`, a slice is cut to the range that holds its selected
 * samples, and one without any is not given.
 */
export function* readSlices(
  source: string,
  placement: Placement,
  fill?: number,
  narrowing?: Narrowing,
): Generator<Slice> {
  let addRecords: ((slice: RateSlice) => void) | undefined;
  const lines = placement.swath && narrowing && selectedLines(placement, placement.swath, narrowing);
  const ranges = [...slicesOf(placement.time.variable, lines)];
  for (const { start, count, perStep } of ranges) {
    const places = placesOf(placement, start, count, perStep, fill);
    const unselected = narrowing && unselectedRows(placement, places, narrowing, ranges.length > 1);
    if (unselected && !unselected.includes(0)) continue;
    const firstStep = unselected ? Math.floor(unselected.indexOf(0) / perStep) : 0;
    const endStep = unselected ? Math.floor(unselected.lastIndexOf(0) / perStep) + 1 : count;
    const [from, steps] = [start + firstStep, endStep - firstStep];
    const cut = (values: Float64Array): Float64Array => values.subarray(firstStep * perStep, endStep * perStep);
    const plan = placement.plan();
    const slice = readRate(plan, from, steps, fill, cut(places.times()));
    addRecords ??= plan.records && recordInterpolator(source, plan.records, fill);
    addRecords?.(slice);
    const sumOf = (fields: Field[]): Float64Array => {
      const slow = fields.filter(({ variable }) => !sameShape(variable, plan.time.variable));
      const terms = fields.filter((field) => !slow.includes(field));
      const sum = readRate({ time: plan.time, terms, flags: [] }, from, steps, fill, slice.times);
      if (slow.length > 0) recordInterpolator(source, { time: plan.recordTime(), terms: slow, flags: [] }, fill)(sum);
      return sum.heights;
    };
    yield {
      ...slice,
      sumOf,
      first: from * perStep,
      longitudes: cut(places.longitudes()),
      latitudes: cut(places.latitudes()),
      cycles: cut(places.cycles()),
      passes: cut(places.passes()),
      sigmas: plan.sigma && readField(plan.sigma, from, steps, fill),
      waterIds: typeof plan.waters?.ids === "object" ? readUnpacked(plan.waters.ids, from, steps) : undefined,
      spareRanges: plan.spareRange && readField(plan.spareRange, from, steps, fill),
      crossTracks: plan.crossTrack && readField(plan.crossTrack, from, steps, fill),
      corrections: plan.calibration && readCorrections(plan.calibration, from, steps, steps * perStep),
      unselected: unselected?.subarray(firstStep * perStep, endStep * perStep),
    };
  }
}

function placesOf(
  { time, lon, lat, cycle, pass }: Placement,
  start: number,
  count: number,
  perStep: number,
  fill?: number,
): Places {
  const rows = count * perStep;
  const read = (field: Field): Float64Array => readField(field, start, count, fill);
  const numbers = (field: Field | number, otherwise: number): Float64Array =>
    typeof field === "number"
      ? new Float64Array(rows).fill(field)
      : read(field).map((value) => (Number.isNaN(value) ? otherwise : value));
  return {
    rows,
    times: lazily(() => readTimes(time, start, count, fill)),
    longitudes: lazily(() => read(lon)),
    latitudes: lazily(() => read(lat)),
    cycles: lazily(() => numbers(cycle, 0)),
    passes: lazily(() => numbers(pass, UNNUMBERED)),
  };
}

function readField({ variable, scale, usual }: Field, start: number, count: number, fill?: number): Float64Array {
  const values = readUnpacked(variable, start, count);
  const missing = variable.type === "float" && fill !== undefined ? Math.fround(fill) : fill;
  const [low, high] = usual ?? [Number.NEGATIVE_INFINITY, Number.POSITIVE_INFINITY];
  for (let row = 0; row < values.length; row++) {
    const number = values[row];
    const value = number * Math.abs(scale);
    const isMissing = isFill(number, missing) || ((value < low || value > high) && looksLikeFill(number));
    values[row] = isMissing ? Number.NaN : number * scale;
  }
  return values;
}

function readTerm(term: Field, start: number, count: number, fill?: number): Float64Array {
  let values = readField(term, start, count, fill);
  if (!term.small) return values;
  for (const standIn of term.small.standIns) {
    if (!values.some(Number.isNaN)) break;
    const others = readField(standIn, start, count, fill);
    values = values.map((value, row) => (Number.isNaN(value) ? others[row] : value));
  }
  return values.map((value) => value || 0);
}

function readTimes({ variable, units }: TimeField, start: number, count: number, fill?: number): Float64Array {
  return readField({ variable, scale: 1 }, start, count, fill).map((number) => {
    const seconds = utcSeconds(units, number);
    return (seconds < EARLIEST_SECONDS || seconds >= LATEST_SECONDS) && looksLikeFill(number) ? Number.NaN : seconds;
  });
}

function readRate(
  rate: Rate,
  start: number,
  count: number,
  fill?: number,
  times = readTimes(rate.time, start, count, fill),
): RateSlice {
  const heights = new Float64Array(times.length);
  for (const term of rate.terms) {
    const values = readTerm(term, start, count, fill);
    for (let row = 0; row < heights.length; row++) heights[row] += values[row];
  }
  // Several flags may share a variable.
  const read = new Map<string, Float64Array>();
  const flags = rate.flags.map((flag) => {
    const values = read.get(flag.variable.name) ?? readUnpacked(flag.variable, start, count);
    read.set(flag.variable.name, values);
    return { ...flag, values };
  });
  return { times, heights, flags };
}

/**
 * Makes a function that adds the 1 Hz records to a slice of high-rate samples. Their share of the height is
 * interpolated linearly in time. Beside a gap or an empty record, and for flags, a sample takes the nearest record.
 */
function recordInterpolator(source: string, rate: Rate, fill?: number): (slice: RateSlice) => void {
  const { name, shape } = rate.time.variable;
  const times = readTimes(rate.time, 0, shape[0], fill);
  const timed = Array.from(times.keys()).filter((record) => !Number.isNaN(times[record]));
  if (
    shape.length !== 1 ||
    timed.some((record, index) => times[record] < times[timed[index - 1]] - NEIGHBOUR_SECONDS)
  ) {
    throw errorAt(
      source,
      `variable ${quoted(name)}`,
      "the times are out of order, so corrections cannot be interpolated to the high rate",
    );
  }
  // A leap second steps the times back a little.
  timed.sort((first, second) => times[first] - times[second]);
  const countUpTo = (seconds: number): number => {
    let [low, high] = [0, timed.length];
    while (low < high) {
      const middle = (low + high) >>> 1;
      if (times[timed[middle]] <= seconds) low = middle + 1;
      else high = middle;
    }
    return low;
  };

  return (slice) => {
    const recordsBefore = Int32Array.from(slice.times, countUpTo);
    let [start, end] = [times.length, 0];
    recordsBefore.forEach((count, row) => {
      if (Number.isNaN(slice.times[row]) || timed.length === 0) return;
      const [before, after] = [timed[count - 1] ?? timed[count], timed[count] ?? timed[count - 1]];
      [start, end] = [Math.min(start, before, after), Math.max(end, before + 1, after + 1)];
    });
    const records = readRate(rate, start, Math.max(0, end - start), fill);
    const covering = new Int32Array(recordsBefore.length);
    recordsBefore.forEach((count, row) => {
      const [before, after] = [timed[count - 1] - start, timed[count] - start];
      const [since, until] = [slice.times[row] - records.times[before], records.times[after] - slice.times[row]];
      const nearest = until < since || Number.isNaN(since) ? after : before;
      covering[row] = Number.isNaN(nearest) ? -1 : nearest;
      const change = records.heights[after] - records.heights[before];
      if (since + until <= NEIGHBOUR_SECONDS && !Number.isNaN(change)) {
        slice.heights[row] += records.heights[before] + (change * since) / (since + until);
      } else {
        const covered = Math.abs(slice.times[row] - records.times[nearest]) <= COVERED_SECONDS;
        slice.heights[row] += covered ? records.heights[nearest] : rate.terms.length > 0 ? Number.NaN : 0;
      }
    });
    for (const flag of records.flags) {
      slice.flags.push({ ...flag, values: Float64Array.from(covering, (record) => flag.values[record] ?? Number.NaN) });
    }
  };
}
