import { allocateBytes, allocateNumbers } from "../../common/pool.js";
import { clamp, medianInPlace, sum } from "../../numerics/statistics.js";
import type { Series } from "./series.js";

// The thresholds in this file are judgements about what water can do. None comes from TM-100730 or from a distribution.

/** A step is never a jump if it is under this height, or under this many times the noise of the pass. */
const LEAST_JUMP_METRES = 1;
const LEAST_JUMP_SIGMAS = 6;

/** The allowed step grows with distance at this slope, 5 cm a kilometre, which a residual geoid seldom keeps up. */
const ALLOWED_SLOPE = 5e-5;

/** A slope above this is steeper than any geoid, so it is taken for land. */
const STEEPEST_SLOPE = 10 * ALLOWED_SLOPE;

/** The distance flown in one second, which separates 1 Hz samples. Over three of these is a gap. */
const USUAL_STEP_METRES = 7_000;
const GAP_METRES = 3 * USUAL_STEP_METRES;

/** A run of blunders may begin gently, so this many samples on each side of a jump are judged one by one. */
const LOOSE_SAMPLES = 3;

/** A piece's predecessor is sought among this many pieces before it, and at the end of the best chain so far. */
const LOOK_BACK = 256;

/** A short run is rejected if less than this share is kept of the samples within this many to each side. */
const LEAST_KEPT_SHARE = 0.4;
const STRAGGLER_REACH = 6;

const slopes = new Float64Array(8);

/**
 * Finds the samples that jumps cut off: runs of blunders, and echoes from land. The pass is cut at each step that water
 * cannot make, and the longest chain of pieces whose ends connect is kept. The test for spikes cannot do this, because
 * a running median follows any run that fills half its window.
 */
export function findJumped(series: Series, noiseMetres: number): number[] {
  const { count, residualMetres: values } = series;
  const jumpMetres = Math.max(LEAST_JUMP_METRES, LEAST_JUMP_SIGMAS * noiseMetres);
  let steps: StepTest | undefined;
  const starts = [0];
  for (let index = 1; index < count; index++) {
    if (Math.abs(values[index] - values[index - 1]) <= jumpMetres) continue;
    steps ??= new StepTest(series, jumpMetres);
    if (steps.connects(index - 1, index)) continue;
    const last = Math.min(count - 1, index + LOOSE_SAMPLES);
    for (let start = Math.max(starts[starts.length - 1] + 1, index - LOOSE_SAMPLES); start <= last; start++)
      starts.push(start);
  }
  if (!steps || starts.length === 1) return [];
  starts.push(count);

  const kept = longestChain(starts, steps);
  const jumped: number[] = [];
  for (let index = 0; index < count; index++) if (kept[index] === 0) jumped.push(index);
  if (jumped.length <= LOOSE_SAMPLES) return jumped;
  return [...kept.keys()].filter((index) => kept[index] === 0 || isStraggler(kept, index));
}

/**
 * Gives 1 for each sample in the longest chain of pieces whose ends connect. The last of `starts` is the sample count.
 */
function longestChain(starts: number[], steps: StepTest): Uint8Array {
  const totals: number[] = [];
  const previous: number[] = [];
  let best = -1;
  for (let piece = 0; piece + 1 < starts.length; piece++) {
    const first = starts[piece];
    let link = -1;
    let linked = 0;
    for (let earlier = piece - 1; earlier >= Math.max(0, piece - LOOK_BACK) && linked < totals[best]; earlier--) {
      if (totals[earlier] <= linked || !steps.connects(starts[earlier + 1] - 1, first)) continue;
      link = earlier;
      linked = totals[earlier];
    }
    if (best >= 0 && totals[best] > linked && steps.connects(starts[best + 1] - 1, first)) {
      link = best;
      linked = totals[best];
    }
    previous.push(link);
    totals.push(linked + starts[piece + 1] - first);
    if (best < 0 || totals[piece] > totals[best]) best = piece;
  }
  const kept = allocateBytes(starts[starts.length - 1]);
  for (let piece = best; piece >= 0; piece = previous[piece])
    for (let index = starts[piece]; index < starts[piece + 1]; index++) kept[index] = 1;
  return kept;
}

/** Tells whether water could make the step between two samples. */
class StepTest {
  private gaps?: Float64Array;
  private slopeIndex = -1;
  private slope = Number.NaN;

  constructor(
    private readonly series: Series,
    private readonly jumpMetres: number,
  ) {}

  connects(before: number, after: number): boolean {
    const { series, jumpMetres } = this;
    const rise = series.residualMetres[after] - series.residualMetres[before];
    if (Math.abs(rise) <= jumpMetres) return true;
    const distance = series.distanceMetres[after] - series.distanceMetres[before];
    // Across skipped samples the allowance grows like a random walk. If it grew linearly, skipping a few samples would
    // bridge any jump.
    let allowance = jumpMetres + ALLOWED_SLOPE * Math.sqrt(distance * USUAL_STEP_METRES);
    if (distance > GAP_METRES && this.spansGap(before, after)) {
      this.gaps ??= gapAllowances(series);
      allowance += this.gaps[after] - this.gaps[before];
    }
    if (Math.abs(rise) <= allowance) return true;
    if (Math.abs(rise) > allowance + STEEPEST_SLOPE * distance) return false;
    if (this.slopeIndex !== after) this.slope = steadySlope(series, after);
    this.slopeIndex = after;
    return Math.abs(rise - this.slope * distance) <= allowance;
  }

  /** Whether a gap may lie between two samples. Distant ones are not checked, since a false yes costs only time. */
  private spansGap(before: number, after: number): boolean {
    const distances = this.series.distanceMetres;
    if (this.gaps || after - before > 16) return true;
    for (let index = before; index < after; index++)
      if (distances[index + 1] - distances[index] > GAP_METRES) return true;
    return false;
  }
}

/** Among many blunders a few fall near the surface by chance. They come in short runs, with little else kept around. */
function isStraggler(kept: Uint8Array, index: number): boolean {
  let [first, last] = [index, index];
  while (kept[first - 1] && index - first < LOOSE_SAMPLES) first--;
  while (kept[last + 1] && last - index < LOOSE_SAMPLES) last++;
  // At an end of the pass the window slides inwards. Otherwise three samples there could vouch for themselves.
  const width = 2 * STRAGGLER_REACH + 1;
  const from = Math.max(0, Math.min(index - STRAGGLER_REACH, kept.length - width));
  const around = kept.subarray(from, from + width);
  const isolated = around.length > STRAGGLER_REACH && sum(around) < LEAST_KEPT_SHARE * around.length;
  return last - first < LOOSE_SAMPLES && isolated;
}

/**
 * A running sum of how far the surface may rise or fall within gaps. A pass that is steep throughout is allowed up to
 * three times the usual slope.
 */
function gapAllowances({ count, distanceMetres: distances, residualMetres: values }: Series): Float64Array {
  const sums = allocateNumbers(count);
  const reach = Math.min(8, count - 1);
  for (let index = reach; index < count; index++) {
    sums[index - reach] =
      Math.abs(values[index] - values[index - reach]) / (distances[index] - distances[index - reach]);
  }
  const slope = clamp(3 * medianInPlace(sums, count - reach), ALLOWED_SLOPE, 3 * ALLOWED_SLOPE);
  sums[0] = 0;
  for (let index = 1; index < count; index++) {
    sums[index] = sums[index - 1] + slope * Math.max(0, distances[index] - distances[index - 1] - GAP_METRES);
  }
  return sums;
}

/**
 * The median slope of the steps around the one that ends at `index`. It spares the geoid over a trench, which is steep
 * for many steps in a row.
 */
function steadySlope({ count, distanceMetres: distances, residualMetres: values }: Series, index: number): number {
  let found = 0;
  for (let other = Math.max(1, index - 3); other <= Math.min(count - 1, index + 3); other++) {
    if (other !== index)
      slopes[found++] = (values[other] - values[other - 1]) / (distances[other] - distances[other - 1]);
  }
  const slope = found < 3 ? 0 : medianInPlace(slopes, found);
  return Math.abs(slope) < STEEPEST_SLOPE ? slope : 0;
}
