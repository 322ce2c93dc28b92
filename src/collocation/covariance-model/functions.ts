import { DataError } from "../../common/errors.js";
import { arcDegreesOfChord, chordOfArc } from "../../geodesy/sphere.js";
import type { CovarianceTable } from "../../model/covariance.js";
import { type CubicTable, cubicTable } from "../../numerics/kernel.js";
import { cubicSpline } from "../../numerics/spline.js";
import { clamp } from "../../numerics/statistics.js";

export type CovarianceColumn = "geoid" | "cross" | "gravity";

/** A table may end once its geoid covariance has fallen to this share of the variance, since the rest counts as zero. */
const NEGLIGIBLE_SHARE = 0.01;

/** In Jordan's model, the geoid covariance Cnn falls to half the variance at this multiple of the distance D. */
const HALF_DISTANCE = 2.3303;

/** The kernel's table has this many cubics for each D of distance, within limits that keep it smooth and small. */
const INTERVALS_PER_D = 32;
const FEWEST_INTERVALS = 256;
const MOST_INTERVALS = 16_384;

/**
 * Interpolates one column as a function of distance in degrees. The function has no slope at 0, as a smooth field's
 * covariance has none, and it is 0 past the end of the table.
 */
export function covarianceFunction(table: CovarianceTable, column: CovarianceColumn): (degrees: number) => number {
  const spline = cubicSpline(table.distanceDegrees, table[column], 0);
  const end = table.distanceDegrees[table.distanceDegrees.length - 1];
  return (degrees) => (degrees > end ? 0 : spline(degrees));
}

/** Tabulates one column for the Cholesky kernel, by chord length on the unit sphere, out to `reachDegrees`. */
export function chordTable(table: CovarianceTable, column: CovarianceColumn, reachDegrees: number): CubicTable {
  const last = table.distanceDegrees.length - 1;
  if (table.distanceDegrees[last] < reachDegrees && Math.abs(table.geoid[last]) > NEGLIGIBLE_SHARE * table.geoid[0]) {
    throw new DataError(
      `the covariance table ends at ${table.distanceDegrees[last]}°, still far from zero, and distances reach ` +
        `${reachDegrees.toFixed(2)}°; extend the table, or use a smaller cap`,
    );
  }
  const covariance = covarianceFunction(table, column);
  const wanted = Math.ceil((INTERVALS_PER_D * reachDegrees) / correlationDegrees(table));
  const intervals = clamp(wanted, FEWEST_INTERVALS, MOST_INTERVALS);
  return cubicTable((chord) => covariance(arcDegreesOfChord(chord)), chordOfArc(reachDegrees), intervals);
}

/** The D of the Jordan model whose Cnn falls to half where this table's does. */
export function correlationDegrees(table: CovarianceTable): number {
  const { distanceDegrees: distances, geoid } = table;
  const half = geoid[0] / 2;
  const after = geoid.findIndex((value) => value < half);
  if (after < 1) return distances[distances.length - 1] / HALF_DISTANCE;
  const share = (geoid[after - 1] - half) / (geoid[after - 1] - geoid[after]);
  return (distances[after - 1] + share * (distances[after] - distances[after - 1])) / HALF_DISTANCE;
}
