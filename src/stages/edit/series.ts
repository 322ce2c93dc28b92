import type { Reference } from "../../geodesy/reference-field.js";
import { residualMetres } from "../../geodesy/residuals.js";
import { alongTrackMetres } from "../../geodesy/sphere.js";
import { type Pass, Rejection } from "../../model/pass.js";
import { medianInPlace, SIGMAS_PER_MAD } from "../../numerics/statistics.js";

/** Samples further apart than this, and than a few usual steps, say little about each other. */
const NEAR_METRES = 30_000;

/** The samples of a pass that are still good, as residuals against distance. One serves pass after pass. */
export class Series {
  /** The columns may be longer. */
  count = 0;
  /** Where each is in the pass. */
  rows = new Int32Array(0);
  distanceMetres = new Float64Array(0);
  residualMetres = new Float64Array(0);
  /** These two are set by `measure`. */
  missMetres = new Float64Array(0);
  stretchStarts: number[] = [];
  /** Room that any function may use until it returns. */
  work = new Float64Array(0);

  /** Rejects the samples that have no reference. */
  load(pass: Pass, reference: Reference): void {
    const { rejection } = pass;
    if (rejection.length > this.rows.length) this.grow(Math.max(rejection.length, 2 * this.rows.length));
    const { rows } = this;
    const residuals = residualMetres(pass, reference, this.residualMetres);
    const distances = alongTrackMetres(pass.longitudeDegrees, pass.latitudeDegrees, this.distanceMetres);
    let count = 0;
    for (let row = 0; row < rejection.length; row++) {
      if (rejection[row] === 0 && Number.isNaN(residuals[row])) rejection[row] = Rejection.noReference;
      if (rejection[row] !== 0) continue;
      rows[count] = row;
      residuals[count] = residuals[row];
      // A metre a sample keeps two at one position from dividing by zero.
      distances[count++] = distances[row] + row;
    }
    this.count = count;
  }

  /** Takes out the samples at `indices`, which rise. */
  remove(indices: number[]): void {
    const { rows, distanceMetres, residualMetres } = this;
    for (let gone = 1; gone <= indices.length; gone++) {
      const end = gone < indices.length ? indices[gone] : this.count;
      for (let index = indices[gone - 1] + 1; index < end; index++) {
        rows[index - gone] = rows[index];
        distanceMetres[index - gone] = distanceMetres[index];
        residualMetres[index - gone] = residualMetres[index];
      }
    }
    this.count -= indices.length;
  }

  /** Gives the noise that the misses imply, or NaN if there are too few. */
  measure(): number {
    this.stretchStarts = findStretches(this);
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

/** Where the stretches without a gap start, and then the count. */
function findStretches({ count, distanceMetres, work }: Series): number[] {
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
 * How far each sample is from the cubic through its four nearest neighbours, or near the end of a
 * stretch from the line through two. A smooth surface misses by little, however steep it is.
 */
function measureMisses(series: Series): number {
  const { distanceMetres: at, residualMetres: values, missMetres: misses, stretchStarts: starts, work } = series;
  let measured = 0;
  for (let stretch = 0; stretch + 1 < starts.length; stretch++) {
    const first = starts[stretch];
    const end = starts[stretch + 1];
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
