import { clamp, medianInPlace, robustSigmaInPlace } from "../../numerics/statistics.js";
import type { Series } from "./series.js";

const NEIGHBOURS = 8;

/** At the edge of a run of equal blunders the miss is a third of their size or more. On a seamount it is less. */
const SHARPNESS = 0.3;

const window = new Float64Array(NEIGHBOURS + 1);

/**
 * The samples that stand off the running median by over `sigmas` robust standard deviations, and sharply.
 * The scale is the pass's noise or the scatter of the neighbours, whichever is greater, so rough ground is spared.
 */
export function findSpikes(series: Series, noiseMetres: number, sigmas: number): number[] {
  const { missMetres: misses, stretchStarts: starts } = series;
  const spikes: number[] = [];
  for (let stretch = 0; stretch + 1 < starts.length; stretch++) {
    const first = starts[stretch];
    const end = starts[stretch + 1];
    if (end - first < 4) continue;
    for (let index = first; index < end; index++) {
      const miss = Math.abs(misses[index]);
      if (miss < 0.7 * sigmas * noiseMetres) continue;
      const from = Math.max(first, Math.min(index - NEIGHBOURS / 2, end - NEIGHBOURS - 1));
      const { offset, scatter } = offsetFromMedian(series, index, from, Math.min(end, from + NEIGHBOURS + 1));
      const allowance =
        index === first ? endAllowance(series, index, 1) : index === end - 1 ? endAllowance(series, index, -1) : 1;
      const stray = Math.abs(offset) > sigmas * allowance * Math.max(noiseMetres, scatter);
      const lone =
        index >= first + 2 && index + 2 < end && miss > 2 * sigmas * noiseMetres && standsAlone(misses, index);
      if ((stray || lone) && miss > SHARPNESS * Math.abs(offset)) spikes.push(index);
    }
  }
  if (spikes.length < 2) return spikes;
  // A spike makes its neighbours miss too. They are judged again once it has gone.
  const outdone = (index: number, other?: number): boolean =>
    other !== undefined && Math.abs(other - index) <= 2 && Math.abs(misses[other]) > Math.abs(misses[index]);
  return spikes.filter((index, place) => !outdone(index, spikes[place - 1]) && !outdone(index, spikes[place + 1]));
}

/** An end sample is judged by extrapolation, which is less sure, and the more so once its neighbour has gone. */
function endAllowance({ distanceMetres: at }: Series, index: number, inwards: number): number {
  const lever = (at[index + inwards] - at[index]) / (at[index + 2 * inwards] - at[index + inwards]);
  return 1.5 * clamp(lever, 1, 3);
}

/** One bad sample makes each neighbour miss by −2/3 of its own miss. That shows it even on rough ground. */
function standsAlone(misses: Float64Array, index: number): boolean {
  const [before, after] = [misses[index - 1] / misses[index], misses[index + 1] / misses[index]];
  return before > -1 && after > -1 && before + after < -1.1;
}

/** The median is taken along the neighbours' median slope: on a steep surface a plain one has no scatter to scale by. */
function offsetFromMedian(
  series: Series,
  index: number,
  from: number,
  to: number,
): { offset: number; scatter: number } {
  const { distanceMetres: at, residualMetres: values } = series;
  let count = 0;
  for (let other = from, previous = -1; other < to; other++) {
    if (other === index) continue;
    if (previous >= 0) window[count++] = (values[other] - values[previous]) / (at[other] - at[previous]);
    previous = other;
  }
  const slope = medianInPlace(window, count);
  count = 0;
  for (let other = from; other < to; other++) {
    if (other !== index) window[count++] = values[other] - slope * (at[other] - at[index]);
  }
  const middle = medianInPlace(window, count);
  return { offset: values[index] - middle, scatter: robustSigmaInPlace(window, count, middle) };
}
