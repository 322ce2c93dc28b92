import type { Reference } from "../../geodesy/reference-field.js";
import { residualMetres } from "../../geodesy/residuals.js";
import { alongTrackMetres } from "../../geodesy/sphere.js";
import { type Pass, Rejection } from "../../model/pass.js";
import { medianInPlace, SIGMAS_PER_MAD } from "../../numerics/statistics.js";

/** A step is a gap if it exceeds both this distance and this many median steps. Both values are judgements. */
const NEAR_METRES = 30_000;
const GAP_STEPS = 4.5;

/** Samples without positions are placed by their times, at about the speed of a ground track. */
const METRES_PER_SECOND = 7000;

/** A median of fewer misses than this is too uncertain to serve as the noise. This too is a judgement. */
const FEWEST_MISSES = 5;

/**
 * The samples of a pass that are still good, as residuals against distance. One object is reused for pass after pass.
 */
export class Series {
  /** How many samples are in use. The arrays may be longer. */
  count = 0;
  /** Each sample's row in the pass. */
  rows = new Int32Array(0);
  distanceMetres = new Float64Array(0);
  residualMetres = new Float64Array(0);
  /** `measure` sets each sample's miss (see `measureMisses`) and the starts of the arcs without a gap. */
  missMetres = new Float64Array(0);
  arcStarts: number[] = [];
  /** Working memory, which any function may use until it returns. */
  work = new Float64Array(0);

  /** Takes in the good samples of a pass. Those outside the reference are marked in the pass as rejected. */
  load(pass: Pass, reference: Reference): void {
    const { rejection } = pass;
    if (rejection.length > this.rows.length) this.grow(Math.max(rejection.length, 2 * this.rows.length));
    const { rows } = this;
    const residuals = residualMetres(pass, reference, this.residualMetres);
    const distances = alongTrackMetres(pass.longitudeDegrees, pass.latitudeDegrees, this.distanceMetres);
    for (let row = 0; pass.unlocated && row < rejection.length; row++)
      distances[row] = METRES_PER_SECOND * (pass.timeSeconds[row] - pass.timeSeconds[0]);
    let count = 0;
    for (let row = 0; row < rejection.length; row++) {
      if (rejection[row] === 0 && Number.isNaN(residuals[row])) rejection[row] = Rejection.noReference;
      if (rejection[row] !== 0) continue;
      rows[count] = row;
      residuals[count] = residuals[row];
      // Adding a metre for each sample keeps two at one position from causing a division by zero.
      distances[count++] = distances[row] + row;
    }
    this.count = count;
  }

  /** Removes the samples at `indices`, which must be in ascending order. */
  remove(indices: number[]): void {
    const { rows, distanceMetres, residualMetres } = this;
    for (let removed = 1; removed <= indices.length; removed++) {
      const end = removed < indices.length ? indices[removed] : this.count;
      for (let index = indices[removed - 1] + 1; index < end; index++) {
        rows[index - removed] = rows[index];
        distanceMetres[index - removed] = distanceMetres[index];
        residualMetres[index - removed] = residualMetres[index];
      }
    }
    this.count -= indices.length;
  }

  /** Computes the misses, and returns the noise in metres that they imply, or NaN if there are too few. */
  measure(): number {
    this.arcStarts = findArcs(this);
    return measureMisses(this);
  }

  private grow(length: number): void {
    this.rows = new Int32Array(length);
    this.distanceMetres = new Float64Array(length);
    this.residualMetres = new Float64Array(length);
    this.missMetres = new Float64Array(length);
    this.work = new Float64Array(length);
  }
}

/** The index at which each arc without a gap starts, followed by the sample count. */
function findArcs({ count, distanceMetres, work }: Series): number[] {
  const starts = [0];
  let gapMetres = 0;
  for (let index = 1; index < count; index++) {
    const step = distanceMetres[index] - distanceMetres[index - 1];
    if (step <= NEAR_METRES) continue;
    if (gapMetres === 0) {
      for (let other = 1; other < count; other++) work[other - 1] = distanceMetres[other] - distanceMetres[other - 1];
      gapMetres = GAP_STEPS * medianInPlace(work, count - 1);
    }
    if (step > gapMetres) starts.push(index);
  }
  starts.push(count);
  return starts;
}

/**
 * Computes each sample's miss: how far it is from the cubic through its four nearest neighbours or, near the end of an
 * arc, from the line through two. A smooth surface gives small misses, however steep it is.
 *
 * With white noise σ and interpolation weights w, a miss has the variance σ² (1 + Σw²). The σ that is returned comes
 * from the median of the misses scaled by that factor, so blunders hardly affect it.
 */
function measureMisses(series: Series): number {
  const { distanceMetres: distances, residualMetres: values, missMetres: misses, arcStarts: starts, work } = series;
  let measured = 0;
  for (let arc = 0; arc + 1 < starts.length; arc++) {
    const first = starts[arc];
    const end = starts[arc + 1];
    if (end - first < 3) {
      misses.fill(0, first, end);
      continue;
    }
    for (let index = first; index < end; index++) {
      let predicted: number;
      let varianceGain: number;
      if (index >= first + 2 && index + 2 < end) {
        const a = distances[index - 2] - distances[index];
        const b = distances[index - 1] - distances[index];
        const c = distances[index + 1] - distances[index];
        const d = distances[index + 2] - distances[index];
        // These are Lagrange's weights. Nearly all steps are even, and then the weights are constants.
        const even = Math.abs(a + d) + Math.abs(b + c) + Math.abs(d - 2 * c) < 1e-3 * c;
        const weightA = even ? -1 / 6 : (b * c * d) / ((b - a) * (c - a) * (d - a));
        const weightB = even ? 2 / 3 : (a * c * d) / ((a - b) * (c - b) * (d - b));
        const weightC = even ? 2 / 3 : (a * b * d) / ((a - c) * (b - c) * (d - c));
        const weightD = 1 - weightA - weightB - weightC;
        predicted = weightA * values[index - 2] + weightB * values[index - 1];
        predicted += weightC * values[index + 1] + weightD * values[index + 2];
        varianceGain = weightA * weightA + weightB * weightB + weightC * weightC + weightD * weightD;
      } else {
        const one = index === first ? index + 2 : index - 1;
        const other = index === end - 1 ? index - 2 : index + 1;
        const share = (distances[index] - distances[one]) / (distances[other] - distances[one]);
        predicted = values[one] + share * (values[other] - values[one]);
        varianceGain = share * share + (1 - share) * (1 - share);
      }
      misses[index] = values[index] - predicted;
      work[measured++] = (misses[index] * misses[index]) / (1 + varianceGain);
    }
  }
  return measured < FEWEST_MISSES ? Number.NaN : SIGMAS_PER_MAD * Math.sqrt(medianInPlace(work, measured));
}
