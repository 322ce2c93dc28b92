import { medianInPlace } from "../../numerics/statistics.js";
import type { Series } from "./series.js";

/** No step under this is a jump, and the allowance grows with distance at a slope that residual geoids seldom keep up. */
const LEAST_JUMP_METRES = 1;
const ALLOWED_SLOPE = 5e-5;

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
  const meets = (before: number, after: number, slope = 0): boolean => {
    const distance = at[after] - at[before];
    return Math.abs(values[after] - values[before] - slope * distance) <= jumpMetres + ALLOWED_SLOPE * distance;
  };
  const starts = [0];
  for (let index = 1; index < count; index++) {
    if (!meets(index - 1, index) && !meets(index - 1, index, steadySlope(series, index))) starts.push(index);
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
      const last = starts[earlier + 1] - 1;
      if (meets(last, first) || meets(last, first, steadySlope(series, first))) link = earlier;
    };
    for (let earlier = piece - 1; earlier >= piece - LOOK_BACK; earlier--) consider(earlier);
    consider(best);
    previous.push(link);
    totals.push(size + (link < 0 ? 0 : totals[link]));
    if (best < 0 || totals[piece] > totals[best]) best = piece;
  }
  const kept = new Uint8Array(count);
  for (let piece = best; piece >= 0; piece = previous[piece]) kept.fill(1, starts[piece], starts[piece + 1]);
  return Array.from(kept.keys()).filter((index) => kept[index] === 0);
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
