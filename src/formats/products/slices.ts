import { errorAt, quoted } from "../../common/errors.js";
import { readUnpacked } from "../netcdf/unpack.js";
import type { Flag } from "./catalogue.js";
import type { Field, Plan, Rate } from "./plan.js";

/** A stretch of a file, in seconds, degrees and metres, with NaN for no value. */
export interface Slice {
  /** How many samples come before it. */
  first: number;
  times: Float64Array;
  heights: Float64Array;
  flags: (Flag & { values: Float64Array })[];
  read(field: Field): Float64Array;
}

/** Slices are large, since HDF5 decompresses a whole chunk to read any part of it. */
const SLICE_SAMPLES = 2 ** 17;

/** Records further apart than this have lost one between them. */
const NEIGHBOUR_SECONDS = 1.5;
/** A record covers about half a second on each side. */
const COVERED_SECONDS = 0.6;

/** `fill` is one more number that means no value. */
export function* readSlices(source: string, plan: Plan, fill: number | undefined): Generator<Slice> {
  const [steps, ...inner] = plan.time.variable.shape;
  const perStep = inner.reduce((product, length) => product * length, 1);
  const stepsPerSlice = Math.max(1, Math.floor(SLICE_SAMPLES / perStep));
  const addRecords = plan.records && recordInterpolator(source, plan.records, fill);
  for (let start = 0; start < steps && perStep > 0; start += stepsPerSlice) {
    const slice = readRate(plan, start, Math.min(stepsPerSlice, steps - start), fill);
    addRecords?.(slice);
    yield { ...slice, first: start * perStep };
  }
}

function readField({ variable, scale, offset }: Field, start: number, count: number, fill?: number): Float64Array {
  const values = readUnpacked(variable, start, count);
  const missing = variable.type === "float" && fill !== undefined ? Math.fround(fill) : fill;
  for (let row = 0; row < values.length; row++)
    values[row] = values[row] === missing ? Number.NaN : values[row] * scale + offset;
  return values;
}

function readRate(rate: Rate, start: number, count: number, fill?: number): Omit<Slice, "first"> {
  const read = (field: Field): Float64Array => readField(field, start, count, fill);
  const times = read(rate.time);
  const heights = new Float64Array(times.length);
  for (const term of rate.terms) {
    const values = read(term);
    for (let row = 0; row < heights.length; row++) heights[row] += values[row];
  }
  const flags = rate.flags.map((flag) => ({ ...flag, values: readUnpacked(flag.variable, start, count) }));
  return { times, heights, flags, read };
}

/**
 * Makes a function that adds the 1 Hz records to a slice of high-rate samples. Their share of the height is
 * interpolated linearly in time. Beside a gap or an empty record, and for flags, a sample takes the nearest record.
 */
function recordInterpolator(source: string, rate: Rate, fill?: number): (slice: Omit<Slice, "first">) => void {
  const { name, shape } = rate.time.variable;
  const times = readField(rate.time, 0, shape[0]);
  const timed = Array.from(times.keys()).filter((record) => !Number.isNaN(times[record]));
  if (
    shape.length !== 1 ||
    timed.some((record, index) => times[record] < times[timed[index - 1]] - NEIGHBOUR_SECONDS)
  ) {
    throw errorAt(
      source,
      `variable ${quoted(name)}`,
      "the times are out of order, so corrections cannot be interpolated; leave out --high-rate",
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
