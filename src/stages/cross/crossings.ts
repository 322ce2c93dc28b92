import { allocateNumbers } from "../../common/pool.js";
import { alongTrackMetres, EARTH_RADIUS_METRES, positionOf, RADIANS_PER_DEGREE } from "../../geodesy/sphere.js";
import { CROSSOVER_COLUMNS, type PassCrossings, type Track } from "../../model/crossover.js";
import { longitudeNear } from "../../model/region.js";
import { cubicSpline } from "../../numerics/spline.js";
import type { CrossingFinder } from "./intersect.js";
import type { CrossOptions } from "./options.js";
import { chordAt, type Path } from "./path.js";
import type { Crossing } from "./segments.js";

/**
 * The default limit on the gap between the samples to either side of a crossing, in usual steps and in metres; the
 * larger applies. It bridges one missing sample and not two. Over 20 km a line still follows the sea to centimetres.
 */
const GAP_STEPS = 2.5;
const GAP_METRES = 20_000;

/**
 * Samples closer than this are high-rate, and their heights are averaged over this time to each side of a crossing.
 * That is 1.5 km, about the radius of a footprint, over which even a rough geoid is straight to a millimetre.
 */
const HIGH_RATE_METRES = 1_000;
const MEAN_SECONDS = 0.22;

/** Why a crossing gives no crossover. */
export const CROSSING_FAULTS = ["shallow angle", "in a gap"] as const;
export type CrossingFault = (typeof CROSSING_FAULTS)[number];
export type FaultListener = (fault: CrossingFault, earlier: Track, later: Track) => void;

/** The crossovers of a pass with those of the finder's paths that are `wanted`, within the limits on gap and angle. */
export function crossoversOf(
  path: Path,
  finder: CrossingFinder,
  wanted: (indexed: number) => boolean,
  options: CrossOptions,
  reject: FaultListener,
): PassCrossings {
  const leastSine = Math.sin(options.minAngle * RADIANS_PER_DEGREE);
  const found = finder.findCrossings(path, wanted).sort(byPartnerAndPosition);
  const kept = found.filter(({ indexed, there, here, sine }, row) => {
    if ((row > 0 && isRepeat(found[row - 1], found[row])) || path.owned?.[Math.round(here)] === 0) return false;
    const other = finder.paths[indexed];
    if (sine < leastSine) reject("shallow angle", other.track, path.track);
    else if (inGap(path, here, options) || inGap(other, there, options)) reject("in a gap", other.track, path.track);
    else return true;
    return false;
  });

  const spline = (options.interpolation ?? (options.method === "quadratic" ? "spline" : "linear")) === "spline";
  const crossings = allocateCrossings(path.track, kept.length);
  const { vectors, pass } = path;
  for (const [row, { indexed, there, here, sine, lonLat }] of kept.entries()) {
    const other = finder.paths[indexed];
    const [longitude, latitude] =
      lonLat ?? positionOf([valueAt(vectors, here, 3, 0), valueAt(vectors, here, 3, 1), valueAt(vectors, here, 3, 2)]);
    crossings.partners.push(other.track);
    crossings.longitudeDegrees[row] = longitudeNear(longitude, pass.longitudeDegrees[Math.floor(here)] > 180 ? 180 : 0);
    crossings.latitudeDegrees[row] = latitude;
    crossings.timeASeconds[row] = valueAt(other.pass.timeSeconds, there);
    crossings.timeBSeconds[row] = valueAt(pass.timeSeconds, here);
    const [[heightA, varianceA], [heightB, varianceB]] = [heightAt(other, there, spline), heightAt(path, here, spline)];
    crossings.heightAMetres[row] = heightA;
    crossings.heightBMetres[row] = heightB;
    crossings.sigmaMetres[row] = Math.sqrt(varianceA + varianceB);
    crossings.angleDegrees[row] = Math.asin(Math.min(1, sine)) / RADIANS_PER_DEGREE;
  }
  return crossings;
}

function byPartnerAndPosition(first: Crossing, second: Crossing): number {
  return first.indexed - second.indexed || first.here - second.here;
}

/** A crossing at a sample is found on the segments to both sides of it. */
function isRepeat(before: Crossing, { indexed, there, here }: Crossing): boolean {
  return before.indexed === indexed && here - before.here < 1e-5 && Math.abs(there - before.there) < 1e-5;
}

/** The crossovers whose rows pass `test`: the same object when all do. */
export function filterCrossings(given: PassCrossings, test: (row: number) => boolean): PassCrossings {
  const rows = [...given.partners.keys()].filter(test);
  if (rows.length === given.partners.length) return given;
  const crossings = allocateCrossings(given.track, rows.length);
  for (const name of CROSSOVER_COLUMNS)
    for (const [kept, row] of rows.entries()) crossings[name][kept] = given[name][row];
  return { ...crossings, profile: given.profile, partners: rows.map((row) => given.partners[row]) };
}

export function allocateCrossings(track: Track, count: number): PassCrossings {
  const crossings = { track, partners: [] as Track[] } as PassCrossings;
  for (const name of CROSSOVER_COLUMNS) crossings[name] = allocateNumbers(count);
  return crossings;
}

function inGap(path: Path, position: number, { maxGap }: CrossOptions): boolean {
  if (Math.abs(position - Math.round(position)) < 1e-5) return false;
  const usual = path.usualChord * EARTH_RADIUS_METRES;
  const limitMetres = maxGap === undefined ? Math.max(GAP_METRES, GAP_STEPS * usual) : 1000 * maxGap;
  return chordAt(path.vectors, Math.floor(position)) * EARTH_RADIUS_METRES > limitMetres;
}

function valueAt(values: Float64Array, position: number, stride = 1, offset = 0): number {
  const before = Math.floor(position);
  const at = before * stride + offset;
  return position === before ? values[at] : values[at] + (position - before) * (values[at + stride] - values[at]);
}

/** The height at a position along a path, and the variance of its noise. */
function heightAt(path: Path, position: number, spline: boolean): [metres: number, variance: number] {
  const { pass } = path;
  const share = position - Math.floor(position);
  const variance = valueAt(pass.sigmaMetres, position) ** 2;
  // A line averages the noise of two samples. A spline hardly lessens it.
  if (!spline)
    return (
      meanAround(path, position) ?? [
        valueAt(pass.heightMetres, position),
        variance * (share * share + (1 - share) * (1 - share)),
      ]
    );
  if (!path.spline) {
    // Adding a metre for each sample keeps the knots apart where two samples share a position.
    const knots = alongTrackMetres(pass.longitudeDegrees, pass.latitudeDegrees).map((metres, row) => metres + row);
    const curve = cubicSpline(knots, pass.heightMetres);
    path.spline = (at) => curve(valueAt(knots, at));
  }
  return [path.spline(position), variance];
}

/**
 * For high-rate data, the weighted mean of the samples around a position. It takes as many to each side, so that the
 * surface's slope cancels. Gives undefined if there is room for no more than the two nearest.
 */
function meanAround({ pass, usualChord }: Path, position: number): [metres: number, variance: number] | undefined {
  const { timeSeconds: times, heightMetres, sigmaMetres } = pass;
  if (usualChord * EARTH_RADIUS_METRES > HIGH_RATE_METRES) return undefined;
  const [before, seconds] = [Math.floor(position), valueAt(times, position)];
  let reach = 0;
  while (seconds - times[before - reach] <= MEAN_SECONDS && times[before + 1 + reach] - seconds <= MEAN_SECONDS)
    reach++;
  if (reach < 2) return undefined;
  let [weights, moment] = [0, 0];
  for (let row = before + 1 - reach; row <= before + reach; row++) {
    weights += sigmaMetres[row] ** -2;
    moment += sigmaMetres[row] ** -2 * heightMetres[row];
  }
  return [moment / weights, 1 / weights];
}
