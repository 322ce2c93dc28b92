import { allocateBytes, allocateNumbers } from "../../model/pool.js";
import { clamp, medianInPlace, sum } from "../../numerics/statistics.js";
import type { Series } from "./series.js";

/** No step under this is a jump, and the allowance grows with distance at a slope that residual geoids seldom keep up. */
const LEAST_JUMP_METRES = 1;
const ALLOWED_SLOPE = 5e-5;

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
  const { count, distanceMetres: at, residualMetres: values } = series;
  const jumpMetres = Math.max(LEAST_JUMP_METRES, 6 * noiseMetres);
  let gaps: Float64Array | undefined;
  let hasGap = false;
  for (let index = 1; index < count; index++) hasGap ||= at[index] - at[index - 1] > GAP_METRES;
  const meets = (before: number, after: number): boolean => {
    const rise = values[after] - values[before];
    if (Math.abs(rise) <= jumpMetres) return true;
    const distance = at[after] - at[before];
    if (distance > GAP_METRES && hasGap) gaps ??= gapAllowances(series);
    const unseen = gaps ? gaps[after] - gaps[before] : 0;
    // Across skipped samples it grows as a random walk, or skipping a few would bridge any jump.
    const allowance = jumpMetres + ALLOWED_SLOPE * Math.sqrt(distance * USUAL_STEP_METRES) + unseen;
    return Math.abs(rise) <= allowance || Math.abs(rise - steadySlope(series, after) * distance) <= allowance;
  };
  const starts = [0];
  for (let index = 1; index < count; index++) {
    if (Math.abs(values[index] - values[index - 1]) <= jumpMetres || meets(index - 1, index)) continue;
    const last = Math.min(count - 1, index + LOOSE_SAMPLES);
    for (let start = Math.max(starts[starts.length - 1] + 1, index - LOOSE_SAMPLES); start <= last; start++)
      starts.push(start);
  }
  if (starts.length === 1) return [];
  starts.push(count);

  const totals: number[] = [];
  const previous: number[] = [];
  let best = -1;
  for (let piece = 0; piece + 1 < starts.length; piece++) {
    const [first, size] = [starts[piece], starts[piece + 1] - starts[piece]];
    let link = -1;
    const consider = (earlier: number): void => {
      if (earlier < 0 || (link >= 0 && totals[earlier] <= totals[link])) return;
      if (meets(starts[earlier + 1] - 1, first)) link = earlier;
    };
    for (let earlier = piece - 1; earlier >= Math.max(0, piece - LOOK_BACK); earlier--) consider(earlier);
    consider(best);
    previous.push(link);
    totals.push(size + (link < 0 ? 0 : totals[link]));
    if (best < 0 || totals[piece] > totals[best]) best = piece;
  }
  const kept = allocateBytes(count);
  for (let piece = best; piece >= 0; piece = previous[piece]) kept.fill(1, starts[piece], starts[piece + 1]);
  const jumped: number[] = [];
  const many = count - totals[best] > LOOSE_SAMPLES;
  for (let index = 0; index < count; index++)
    if (kept[index] === 0 || (many && isStraggler(kept, index))) jumped.push(index);
  return jumped;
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
  // Steeper than any geoid is land.
  return Math.abs(slope) < 10 * ALLOWED_SLOPE ? slope : 0;
}
