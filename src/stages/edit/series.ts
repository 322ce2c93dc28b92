import { medianInPlace, SIGMAS_PER_MAD } from "../../numerics/statistics.js";

/** The samples of a pass that are still good, as residuals against distance. */
export interface Series {
  count: number;
  /** Where each is in the pass. */
  rows: Float64Array;
  distanceMetres: Float64Array;
  residualMetres: Float64Array;
}

/** Samples further apart than this, and than a few usual steps, say little about each other. */
const NEAR_METRES = 30_000;

/** Takes out the samples at `indices`, which rise, and marks their rows with `reason`. */
export function removeFromSeries(series: Series, indices: number[], rejection: Uint8Array, reason: number): void {
  if (indices.length === 0) return;
  const { rows, distanceMetres, residualMetres } = series;
  let kept = 0;
  for (let index = 0, next = 0; index < series.count; index++) {
    if (index === indices[next]) {
      rejection[rows[index]] = reason;
      next++;
      continue;
    }
    rows[kept] = rows[index];
    distanceMetres[kept] = distanceMetres[index];
    residualMetres[kept++] = residualMetres[index];
  }
  series.count = kept;
}

/** Where the stretches without a gap start, and then the count. */
export function stretchStarts({ count, distanceMetres }: Series, work: Float64Array): number[] {
  const starts = [0];
  let gapMetres = 0;
  for (let index = 1; index < count; index++) {
    const step = distanceMetres[index] - distanceMetres[index - 1];
    if (step <= NEAR_METRES) continue;
    if (gapMetres === 0) {
      for (let other = 1; other < count; other++) work[other - 1] = distanceMetres[other] - distanceMetres[other - 1];
      gapMetres = 4.5 * medianInPlace(work, count - 1);
    }
    if (step > gapMetres) starts.push(index);
  }
  starts.push(count);
  return starts;
}

/**
 * Writes to `misses` how far each sample is from the cubic through its four nearest neighbours, or near the end of a
 * stretch from the line through two. A smooth surface misses by little, however steep it is.
 * Returns the noise that the misses imply, or NaN if there are too few.
 */
export function measureMisses(series: Series, starts: number[], misses: Float64Array, work: Float64Array): number {
  const { distanceMetres: at, residualMetres: values } = series;
  let measured = 0;
  for (let stretch = 0; stretch + 1 < starts.length; stretch++) {
    const [first, end] = [starts[stretch], starts[stretch + 1]];
    if (end - first < 3) {
      misses.fill(0, first, end);
      continue;
    }
    for (let index = first; index < end; index++) {
      let predicted: number;
      let gain: number;
      if (index >= first + 2 && index + 2 < end) {
        const a = at[index - 2] - at[index];
        const b = at[index - 1] - at[index];
        const c = at[index + 1] - at[index];
        const d = at[index + 2] - at[index];
        // Nearly all steps are even, and their weights need no division.
        const even = Math.abs(a + d) + Math.abs(b + c) + Math.abs(d - 2 * c) < 1e-3 * c;
        const weightA = even ? -1 / 6 : (b * c * d) / ((b - a) * (c - a) * (d - a));
        const weightB = even ? 2 / 3 : (a * c * d) / ((a - b) * (c - b) * (d - b));
        const weightC = even ? 2 / 3 : (a * b * d) / ((a - c) * (b - c) * (d - c));
        const weightD = 1 - weightA - weightB - weightC;
        predicted = weightA * values[index - 2] + weightB * values[index - 1];
        predicted += weightC * values[index + 1] + weightD * values[index + 2];
        gain = weightA * weightA + weightB * weightB + weightC * weightC + weightD * weightD;
      } else {
        const one = index === first ? index + 2 : index - 1;
        const other = index === end - 1 ? index - 2 : index + 1;
        const share = (at[index] - at[one]) / (at[other] - at[one]);
        predicted = values[one] + share * (values[other] - values[one]);
        gain = share * share + (1 - share) * (1 - share);
      }
      misses[index] = values[index] - predicted;
      work[measured++] = (misses[index] * misses[index]) / (1 + gain);
    }
  }
  return measured < 5 ? Number.NaN : SIGMAS_PER_MAD * Math.sqrt(medianInPlace(work, measured));
}
