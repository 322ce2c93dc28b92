import { EARTH_RADIUS_METRES, positionOf, RADIANS_PER_DEGREE } from "../../geodesy/sphere.js";
import { CROSSOVER_COLUMNS, type CrossoverColumn, type PassCrossings } from "../../model/crossover.js";
import { longitudeNear } from "../../model/region.js";
import type { Tally } from "../../model/tally.js";
import type { PathIndex } from "./intersect.js";
import type { CrossOptions } from "./options.js";
import { chordAt, type Path } from "./path.js";

/** One missing sample is bridged, and two are not. Over 20 km a line still follows the sea surface to centimetres. */
const GAP_STEPS = 2.5;
const GAP_METRES = 20_000;

interface Crossing {
  indexed: number;
  there: number;
  here: number;
  sine: number;
}

/** The crossovers of `path` with those indexed paths for which `wanted` holds, within the limits on gap and angle. */
export function crossingsOf(
  path: Path,
  index: PathIndex,
  wanted: (indexed: number) => boolean,
  options: CrossOptions,
  tally: Tally,
): PassCrossings {
  const found: Crossing[] = [];
  index.findCrossings(path, wanted, (indexed, there, here, sine) => found.push({ indexed, there, here, sine }));
  found.sort((first, second) => first.indexed - second.indexed || first.here - second.here);
  const leastSine = Math.sin(options.minAngle * RADIANS_PER_DEGREE);
  const kept = found.filter(({ indexed, there, here, sine }, place) => {
    const before = found[place - 1];
    // A crossing at a sample is found on the segments to both sides of it.
    if (before?.indexed === indexed && here - before.here < 1e-5 && Math.abs(there - before.there) < 1e-5) return false;
    if (sine < leastSine) tally.reject("shallow angle");
    else if (inGap(path, here, options) || inGap(index.paths[indexed], there, options)) tally.reject("in a gap");
    else return true;
    return false;
  });

  const crossings = allocateCrossings(path, kept.length);
  for (const [row, { indexed, there, here, sine }] of kept.entries()) {
    const other = index.paths[indexed];
    const [longitude, latitude] = positionOf(
      [0, 1, 2].map((axis) => valueAt(path.vectors, here, 3, axis)) as [number, number, number],
    );
    const sample = path.pass.longitudeDegrees[Math.floor(here)];
    crossings.partners.push(other.track);
    crossings.longitudeDegrees[row] = sample > 180 ? longitudeNear(longitude, 180) : longitude;
    crossings.latitudeDegrees[row] = latitude;
    crossings.timeASeconds[row] = valueAt(other.pass.timeSeconds, there);
    crossings.timeBSeconds[row] = valueAt(path.pass.timeSeconds, here);
    crossings.heightAMetres[row] = valueAt(other.pass.heightMetres, there);
    crossings.heightBMetres[row] = valueAt(path.pass.heightMetres, here);
    crossings.sigmaMetres[row] = Math.sqrt(varianceAt(other, there) + varianceAt(path, here));
    crossings.angleDegrees[row] = Math.asin(Math.min(1, sine)) / RADIANS_PER_DEGREE;
  }
  return crossings;
}

function allocateCrossings({ track }: Path, count: number): PassCrossings {
  const store = new Float64Array(CROSSOVER_COLUMNS.length * count);
  const columns = CROSSOVER_COLUMNS.map((name, place) => [name, store.subarray(place * count, (place + 1) * count)]);
  return { track, partners: [], ...(Object.fromEntries(columns) as Record<CrossoverColumn, Float64Array>) };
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

/** Interpolation averages the noise of two samples. */
function varianceAt({ pass }: Path, position: number): number {
  const share = position - Math.floor(position);
  return valueAt(pass.sigmaMetres, position) ** 2 * (share * share + (1 - share) * (1 - share));
}
