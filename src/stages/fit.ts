/* The `fit` stage fits a quadratic to each ground track, as XOVER0 of TM-100730 does. `cross --method quadratic` uses it. */
import { Matrix, SingularValueDecomposition } from "ml-matrix";
import type { Tally } from "../common/tally.js";
import { RADIANS_PER_DEGREE } from "../geodesy/sphere.js";
import { type GroundTrack, goodSamples, isSwath, type Pass } from "../model/pass.js";
import { longitudeNear } from "../model/region.js";
import { extent, mean, rootMeanSquare } from "../numerics/statistics.js";

/** XOVER0 flags a fit that is worse than this rms. */
const POOR_FIT_DEGREES = 1;

/** A track that goes east or west by less than this share of its run north or south is fitted along latitude. */
const STEEP = 0.05;

/**
 * Adds the pass's quadratic ground track. A pass with under two good samples has none, nor has a swath. Only the
 * quadratic `method` of crossing suffers from a poor fit.
 */
export function fitPass(pass: Pass, tally: Tally, method = "quadratic"): Pass {
  tally.count("passesIn");
  if (isSwath(pass)) return pass;
  const good = goodSamples(pass);
  if (good.timeSeconds.length < 2) return pass;
  const groundTrack = fitGroundTrack(good);
  tally.count("passesFitted");
  if (groundTrack.misfitDegrees > POOR_FIT_DEGREES) {
    tally.count("poorFits");
    if (method === "quadratic")
      tally.warn(
        `a quadratic misses some ground tracks by over ${POOR_FIT_DEGREES}° rms; do not cross them with altistream cross --method quadratic`,
      );
  }
  return { ...pass, groundTrack };
}

/** The least-squares quadratic through the positions of a pass that has good samples only. */
export function fitGroundTrack(pass: Pass): GroundTrack {
  const [longitudes, latitudes] = [unwrapped(pass.longitudeDegrees), pass.latitudeDegrees];
  const [[west, east], [south, north]] = [extent(longitudes), extent(latitudes)];
  const steep = (east - west) * Math.cos(mean(latitudes) * RADIANS_PER_DEGREE) < STEEP * (north - south);
  const [x, y] = steep ? [latitudes, longitudes] : [longitudes, latitudes];
  const originDegrees = mean(x);
  const scale = (steep ? north - south : east - west) || 1;

  // Sums of powers of x, scaled to order 1. With two positions the x² term is left out.
  const powers = [0, 0, 0, 0, 0];
  const moments = [0, 0, 0];
  for (let row = 0; row < x.length; row++) {
    for (let degree = 0, term = 1; degree < 5; degree++, term *= (x[row] - originDegrees) / scale) {
      powers[degree] += term;
      if (degree < 3) moments[degree] += term * y[row];
    }
  }
  const terms = Math.min(3, x.length);
  const normal = new Matrix(Array.from({ length: terms }, (_, row) => powers.slice(row, row + terms)));
  const solution = new SingularValueDecomposition(normal).solve(Matrix.columnVector(moments.slice(0, terms)));
  const [c, slope = 0, bend = 0] = solution.to1DArray();
  const [a, b] = [bend / scale ** 2, slope / scale];
  const misses = x.map((value, row) => y[row] - ((a * (value - originDegrees) + b) * (value - originDegrees) + c));
  return { along: steep ? "latitude" : "longitude", originDegrees, a, b, c, misfitDegrees: rootMeanSquare(misses) };
}

/** Longitudes without the jump at 0° or 180°. */
export function unwrapped(longitudeDegrees: Float64Array): Float64Array {
  const longitudes = longitudeDegrees.slice();
  for (let row = 1; row < longitudes.length; row++)
    longitudes[row] = longitudeNear(longitudes[row], longitudes[row - 1]);
  return longitudes;
}
