import { clamp, medianInPlace, robustSigmaInPlace } from "../../numerics/statistics.js";
import type { Series } from "./series.js";

// A sample's miss is its distance from the cubic through its neighbours (series.ts). Its offset is that from the
// running median. The thresholds here are judgements, except where a comment derives one.

/** The running median is taken over this many neighbours. */
const NEIGHBOURS = 8;

/**
 * The least ratio of miss to offset. The ratio is a third or more at the edge of a run of equal blunders, and less on a
 * seamount.
 */
const SHARPNESS = 0.3;

/** A sample whose miss is under this share of the limit is good, and no median is computed for it. */
const SUSPECT_SHARE = 0.7;

const window = new Float64Array(NEIGHBOURS + 1);

/**
 * Finds the samples that lie sharply off the running median, by more than `sigmas` robust standard deviations. The
 * scale is the greater of the pass's noise and the neighbours' scatter, so a rough geoid is spared.
 */
export function findSpikes(series: Series, noiseMetres: number, sigmas: number): number[] {
  const { missMetres: misses, arcStarts: starts } = series;
  const spikes: number[] = [];
  for (let arc = 0; arc + 1 < starts.length; arc++) {
    const first = starts[arc];
    const end = starts[arc + 1];
    if (end - first < 4) continue;
    for (let index = first; index < end; index++) {
      const miss = Math.abs(misses[index]);
      if (miss < SUSPECT_SHARE * sigmas * noiseMetres) continue;
      const from = Math.max(first, Math.min(index - NEIGHBOURS / 2, end - NEIGHBOURS - 1));
      const { offset, scatter } = offsetFromMedian(series, index, from, Math.min(end, from + NEIGHBOURS + 1));
      const allowance =
        index === first ? endAllowance(series, index, 1) : index === end - 1 ? endAllowance(series, index, -1) : 1;
      const offMedian = Math.abs(offset) > sigmas * allowance * Math.max(noiseMetres, scatter);
      const lone =
        index >= first + 2 && index + 2 < end && miss > 2 * sigmas * noiseMetres && standsAlone(misses, index);
      if ((offMedian || lone) && miss > SHARPNESS * Math.abs(offset)) spikes.push(index);
    }
  }
  if (spikes.length < 2) return spikes;
  // A spike makes its neighbours miss too. They are judged again once it has gone.
  const outdone = (index: number, other?: number): boolean =>
    other !== undefined && Math.abs(other - index) <= 2 && Math.abs(misses[other]) > Math.abs(misses[index]);
  return spikes.filter((index, nth) => !outdone(index, spikes[nth - 1]) && !outdone(index, spikes[nth + 1]));
}

/**
 * Widens the limit for an end sample, by 1.5 to 4.5 times. Such a sample is judged by extrapolation, which is less
 * certain, and more so once its neighbour has been removed.
 */
function endAllowance({ distanceMetres: distances }: Series, index: number, inwards: number): number {
  const lever =
    (distances[index + inwards] - distances[index]) / (distances[index + 2 * inwards] - distances[index + inwards]);
  return 1.5 * clamp(lever, 1, 3);
}

/**
 * One bad sample makes each neighbour miss by −2/3 of its own miss, which is its weight in their cubics. That pattern
 * shows even on a rough geoid. The two ratios should sum to −4/3, and −1.1 leaves room for noise.
 */
function standsAlone(misses: Float64Array, index: number): boolean {
  const [before, after] = [misses[index - 1] / misses[index], misses[index + 1] / misses[index]];
  return before > -1 && after > -1 && before + after < -1.1;
}

/**
 * The sample's offset from its neighbours' median, and their robust scatter. Their median slope is removed first,
 * because on a steep surface the slope would pass for scatter.
 */
function offsetFromMedian(
  series: Series,
  index: number,
  from: number,
  to: number,
): { offset: number; scatter: number } {
  const { distanceMetres: distances, residualMetres: values } = series;
  let count = 0;
  for (let other = from, previous = -1; other < to; other++) {
    if (other === index) continue;
    if (previous >= 0) window[count++] = (values[other] - values[previous]) / (distances[other] - distances[previous]);
    previous = other;
  }
  const slope = medianInPlace(window, count);
  count = 0;
  for (let other = from; other < to; other++) {
    if (other !== index) window[count++] = values[other] - slope * (distances[other] - distances[index]);
  }
  const middle = medianInPlace(window, count);
  return { offset: values[index] - middle, scatter: robustSigmaInPlace(window, count, middle) };
}
