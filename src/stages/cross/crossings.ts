import { alongTrackMetres, EARTH_RADIUS_METRES, positionOf, RADIANS_PER_DEGREE } from "../../geodesy/sphere.js";
import { CROSSOVER_COLUMNS, type PassCrossings, type Track } from "../../model/crossover.js";
import { allocateNumbers } from "../../model/pool.js";
import { longitudeNear } from "../../model/region.js";
import { cubicSpline } from "../../numerics/spline.js";
import type { CrossingFinder } from "./intersect.js";
import type { CrossOptions } from "./options.js";
import { chordAt, type Path } from "./path.js";
import type { Crossing } from "./probe.js";

/** One missing sample is bridged, and two are not. Over 20 km a line still follows the sea surface to centimetres. */
const GAP_STEPS = 2.5;
const GAP_METRES = 20_000;

/** Why a crossing gives no crossover. */
export const CROSSING_FAULTS = ["shallow angle", "in a gap"] as const;
export type CrossingFault = (typeof CROSSING_FAULTS)[number];
export type FaultListener = (fault: CrossingFault, earlier: Track, later: Track) => void;

/** The crossovers of `path` with those indexed paths for which `wanted` holds, within the limits on gap and angle. */
export function crossingsOf(
  path: Path,
  index: CrossingFinder,
  wanted: (indexed: number) => boolean,
  options: CrossOptions,
  reject: FaultListener,
): PassCrossings {
  const found = index.findCrossings(path, wanted).sort(byPartnerAndPosition);
  const leastSine = Math.sin(options.minAngle * RADIANS_PER_DEGREE);
  const kept: Crossing[] = [];
  for (let place = 0; place < found.length; place++) {
    const { indexed, there, here, sine } = found[place];
    if ((place > 0 && isRepeat(found[place - 1], found[place])) || path.owned?.[Math.round(here)] === 0) continue;
    const other = index.paths[indexed];
    if (sine < leastSine) reject("shallow angle", other.track, path.track);
    else if (inGap(path, here, options) || inGap(other, there, options)) reject("in a gap", other.track, path.track);
    else kept.push(found[place]);
  }

  const spline = (options.interpolation ?? (options.method === "quadratic" ? "spline" : "linear")) === "spline";
  const crossings = allocateCrossings(path.track, kept.length);
  for (const crossing of kept) addCrossover(crossings, crossing, index.paths[crossing.indexed], path, spline);
  return crossings;
}

function byPartnerAndPosition(first: Crossing, second: Crossing): number {
  return first.indexed - second.indexed || first.here - second.here;
}

/** A crossing at a sample is found on the segments to both sides of it. */
function isRepeat(before: Crossing, { indexed, there, here }: Crossing): boolean {
  return before.indexed === indexed && here - before.here < 1e-5 && Math.abs(there - before.there) < 1e-5;
}

function addCrossover(crossings: PassCrossings, crossing: Crossing, other: Path, path: Path, spline: boolean): void {
  const { there, here, sine } = crossing;
  const { vectors, pass } = path;
  const place =
    crossing.place ??
    positionOf([valueAt(vectors, here, 3, 0), valueAt(vectors, here, 3, 1), valueAt(vectors, here, 3, 2)]);
  const row = crossings.partners.push(other.track) - 1;
  crossings.longitudeDegrees[row] = longitudeNear(place[0], pass.longitudeDegrees[Math.floor(here)] > 180 ? 180 : 0);
  crossings.latitudeDegrees[row] = place[1];
  crossings.timeASeconds[row] = valueAt(other.pass.timeSeconds, there);
  crossings.timeBSeconds[row] = valueAt(pass.timeSeconds, here);
  crossings.heightAMetres[row] = heightAt(other, there, spline);
  crossings.heightBMetres[row] = heightAt(path, here, spline);
  crossings.sigmaMetres[row] = Math.sqrt(varianceAt(other, there, spline) + varianceAt(path, here, spline));
  crossings.angleDegrees[row] = Math.asin(Math.min(1, sine)) / RADIANS_PER_DEGREE;
}

/** The crossovers whose rows pass `test`: the same object when all do. */
export function filterCrossings(given: PassCrossings, test: (row: number) => boolean): PassCrossings {
  const rows = [...given.partners.keys()].filter(test);
  if (rows.length === given.partners.length) return given;
  const crossings = allocateCrossings(given.track, rows.length);
  for (const name of CROSSOVER_COLUMNS)
    for (const [place, row] of rows.entries()) crossings[name][place] = given[name][row];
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

function heightAt(path: Path, position: number, spline: boolean): number {
  const { pass } = path;
  if (!spline) return valueAt(pass.heightMetres, position);
  if (!path.spline) {
    // A metre a sample keeps two at one position apart.
    const knots = alongTrackMetres(pass.longitudeDegrees, pass.latitudeDegrees).map((metres, row) => metres + row);
    const curve = cubicSpline(knots, pass.heightMetres);
    path.spline = (at) => curve(valueAt(knots, at));
  }
  return path.spline(position);
}

/** A line averages the noise of two samples. A spline hardly lessens it. */
function varianceAt({ pass }: Path, position: number, spline: boolean): number {
  const share = spline ? 0 : position - Math.floor(position);
  return valueAt(pass.sigmaMetres, position) ** 2 * (share * share + (1 - share) * (1 - share));
}
