import { allocateBytes, allocateNumbers } from "../../common/pool.js";
import { clamp, medianInPlace, sum } from "../../numerics/statistics.js";
import type { Series } from "./series.js";

/** No step under this is a jump, and the allowance grows with distance at a slope that residual geoids seldom keep up. */
const LEAST_JUMP_METRES = 1;
const ALLOWED_SLOPE = 5e-5;

/** Steeper than any geoid is land. */
const STEEPEST_SLOPE = 10 * ALLOWED_SLOPE;

/** One second of flight. */
const USUAL_STEP_METRES = 7_000;
const GAP_METRES = 3 * USUAL_STEP_METRES;

/** A blunder may begin gently, so this many samples to each side of a jump stand or fall one by one. */
const LOOSE_SAMPLES = 3;

/** The piece before is looked for among this many, and in the best chain so far. */
const LOOK_BACK = 256;

const slopes = new Float64Array(8);

/**
 * The samples cut off by jumps: runs of blunders, and echoes from land. The pass is cut at each step that water cannot
 * make, and of the pieces the longest chain whose ends meet is kept. A running median cannot see a run of half its width.
 */
export function findJumped(series: Series, noiseMetres: number): number[] {
  const { count, residualMetres: values } = series;
  const jumpMetres = Math.max(LEAST_JUMP_METRES, 6 * noiseMetres);
  let steps: StepJudge | undefined;
  const starts = [0];
  for (let index = 1; index < count; index++) {
    if (Math.abs(values[index] - values[index - 1]) <= jumpMetres) continue;
    steps ??= new StepJudge(series, jumpMetres);
    if (steps.meets(index - 1, index)) continue;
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

/** 1 for each sample of the longest chain of pieces whose ends meet. `starts` ends with the count. */
function longestChain(starts: number[], steps: StepJudge): Uint8Array {
  const totals: number[] = [];
  const previous: number[] = [];
  let best = -1;
  for (let piece = 0; piece + 1 < starts.length; piece++) {
    const first = starts[piece];
    let link = -1;
    let linked = 0;
    for (let earlier = piece - 1; earlier >= Math.max(0, piece - LOOK_BACK) && linked < totals[best]; earlier--) {
      if (totals[earlier] <= linked || !steps.meets(starts[earlier + 1] - 1, first)) continue;
      link = earlier;
      linked = totals[earlier];
    }
    if (best >= 0 && totals[best] > linked && steps.meets(starts[best + 1] - 1, first)) {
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
class StepJudge {
  private gaps?: Float64Array;
  private slopeIndex = -1;
  private slope = Number.NaN;

  constructor(
    private readonly series: Series,
    private readonly jumpMetres: number,
  ) {}

  meets(before: number, after: number): boolean {
    const { series, jumpMetres } = this;
    const rise = series.residualMetres[after] - series.residualMetres[before];
    if (Math.abs(rise) <= jumpMetres) return true;
    const distance = series.distanceMetres[after] - series.distanceMetres[before];
    // Across skipped samples it grows as a random walk, or skipping a few would bridge any jump.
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

  /** May say so too readily, which costs only time. */
  private spansGap(before: number, after: number): boolean {
    const at = this.series.distanceMetres;
    if (this.gaps || after - before > 16) return true;
    for (let index = before; index < after; index++) if (at[index + 1] - at[index] > GAP_METRES) return true;
    return false;
  }
}

/** Among many blunders a few fall near the surface by chance. They come in short runs, with little else kept around. */
function isStraggler(kept: Uint8Array, index: number): boolean {
  let [first, last] = [index, index];
  while (kept[first - 1] && index - first < LOOSE_SAMPLES) first--;
  while (kept[last + 1] && last - index < LOOSE_SAMPLES) last++;
  // The window slides inwards at an end, or three there would be enough to vouch for themselves.
  const from = Math.max(0, Math.min(index - 6, kept.length - 13));
  const around = kept.subarray(from, from + 13);
  return last - first < LOOSE_SAMPLES && around.length > 6 && sum(around) < 0.4 * around.length;
}

/** A running sum of how far the surface may move unseen in gaps: more on a pass that is steep throughout. */
function gapAllowances({ count, distanceMetres: at, residualMetres: values }: Series): Float64Array {
  const sums = allocateNumbers(count);
  const reach = Math.min(8, count - 1);
  for (let index = reach; index < count; index++) {
    sums[index - reach] = Math.abs(values[index] - values[index - reach]) / (at[index] - at[index - reach]);
  }
  const slope = clamp(3 * medianInPlace(sums, count - reach), ALLOWED_SLOPE, 3 * ALLOWED_SLOPE);
  sums[0] = 0;
  for (let index = 1; index < count; index++) {
    sums[index] = sums[index - 1] + slope * Math.max(0, at[index] - at[index - 1] - GAP_METRES);
  }
  return sums;
}

/** The median slope of the steps around the one that ends at `index`: a trench's wall is steep for many steps. */
function steadySlope({ count, distanceMetres: at, residualMetres: values }: Series, index: number): number {
  let found = 0;
  for (let other = Math.max(1, index - 3); other <= Math.min(count - 1, index + 3); other++) {
    if (other !== index) slopes[found++] = (values[other] - values[other - 1]) / (at[other] - at[other - 1]);
  }
  const slope = found < 3 ? 0 : medianInPlace(slopes, found);
  return Math.abs(slope) < STEEPEST_SLOPE ? slope : 0;
}
