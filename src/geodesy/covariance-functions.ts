import { DataError } from "../common/errors.js";
import type { CovarianceTable } from "../model/covariance.js";
import { type CubicTable, cubicTable } from "../numerics/kernel.js";
import { cubicSpline } from "../numerics/spline.js";
import { arcDegreesOfChord, chordOfArc } from "./sphere.js";

export type CovarianceColumn = "geoid" | "cross" | "gravity";

/** A table whose geoid covariance has fallen to this share of its peak may end there. */
const NEGLIGIBLE = 0.01;

/** Cnn falls to half its peak at this many D in Jordan's model. */
const HALF_DISTANCE = 2.3303;

/** One column as a function of distance in degrees: level at 0, as a smooth field's covariance is, and 0 past the end. */
export function covarianceFunction(table: CovarianceTable, column: CovarianceColumn): (degrees: number) => number {
  const spline = cubicSpline(table.distanceDegrees, table[column], 0);
  const end = table.distanceDegrees[table.distanceDegrees.length - 1];
  return (degrees) => (degrees > end ? 0 : spline(degrees));
}

/** One column for the kernel: by chord on the unit sphere, out to `reachDegrees`. */
export function chordTable(table: CovarianceTable, column: CovarianceColumn, reachDegrees: number): CubicTable {
  const last = table.distanceDegrees.length - 1;
  if (table.distanceDegrees[last] < reachDegrees && Math.abs(table.geoid[last]) > NEGLIGIBLE * table.geoid[0]) {
    throw new DataError(
      `the covariance table ends at ${table.distanceDegrees[last]}°, still far from zero, and distances reach ` +
        `${reachDegrees.toFixed(2)}°; extend the table, or use a smaller --cap`,
    );
  }
  const covariance = covarianceFunction(table, column);
  const intervals = Math.min(16_384, Math.max(256, Math.ceil((32 * reachDegrees) / correlationDegrees(table))));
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
