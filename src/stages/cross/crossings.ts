import { allocateNumbers } from "../../common/pool.js";
import { alongTrackMetres, EARTH_RADIUS_METRES, positionOf, RADIANS_PER_DEGREE } from "../../geodesy/sphere.js";
import { CROSSOVER_COLUMNS, type PassCrossings, type Track } from "../../model/crossover.js";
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

/** Gathers the crossovers of one pass with earlier ones, within the limits on gap and angle. */
export class Gatherer {
  private partners: Track[] = [];
  /** Row by row, in the order of `CROSSOVER_COLUMNS`. */
  private values: number[] = [];
  private readonly leastSine: number;
  private readonly spline: boolean;

  constructor(
    readonly path: Path,
    private readonly options: CrossOptions,
    private readonly reject: FaultListener,
  ) {
    this.leastSine = Math.sin(options.minAngle * RADIANS_PER_DEGREE);
    this.spline = (options.interpolation ?? (options.method === "quadratic" ? "spline" : "linear")) === "spline";
  }

  get count(): number {
    return this.partners.length;
  }

  /** Crosses the pass with those of the finder's paths for which `wanted` holds. */
  search(finder: CrossingFinder, wanted: (indexed: number) => boolean): void {
    const { path, options, reject } = this;
    const found = finder.findCrossings(path, wanted);
    if (found.length > 1) found.sort(byPartnerAndPosition);
    for (let place = 0; place < found.length; place++) {
      const { indexed, there, here, sine } = found[place];
      if ((place > 0 && isRepeat(found[place - 1], found[place])) || path.owned?.[Math.round(here)] === 0) continue;
      const other = finder.paths[indexed];
      if (sine < this.leastSine) reject("shallow angle", other.track, path.track);
      else if (inGap(path, here, options) || inGap(other, there, options)) reject("in a gap", other.track, path.track);
      else this.add(found[place], other);
    }
  }

  /** Those gathered since the last call. */
  take(): PassCrossings {
    const { partners, values } = this;
    const crossings = allocateCrossings(this.path.track, partners.length);
    for (let field = 0; field < CROSSOVER_COLUMNS.length; field++) {
      const column = crossings[CROSSOVER_COLUMNS[field]];
      for (let row = 0; row < column.length; row++) column[row] = values[CROSSOVER_COLUMNS.length * row + field];
    }
    crossings.partners = partners;
    this.partners = [];
    this.values = [];
    return crossings;
  }

  private add(crossing: Crossing, other: Path): void {
    const { there, here, sine } = crossing;
    const { path, spline } = this;
    const { vectors, pass } = path;
    const place =
      crossing.place ??
      positionOf([valueAt(vectors, here, 3, 0), valueAt(vectors, here, 3, 1), valueAt(vectors, here, 3, 2)]);
    this.partners.push(other.track);
    this.values.push(
      longitudeNear(place[0], pass.longitudeDegrees[Math.floor(here)] > 180 ? 180 : 0),
      place[1],
      valueAt(other.pass.timeSeconds, there),
      valueAt(pass.timeSeconds, here),
      heightAt(other, there, spline),
      heightAt(path, here, spline),
      Math.sqrt(varianceAt(other, there, spline) + varianceAt(path, here, spline)),
      Math.asin(Math.min(1, sine)) / RADIANS_PER_DEGREE,
    );
  }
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
