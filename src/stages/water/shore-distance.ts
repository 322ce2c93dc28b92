import { UsageError } from "../../common/errors.js";
import { alongTrackMetres, METRES_PER_DEGREE, RADIANS_PER_DEGREE } from "../../geodesy/sphere.js";
import { isSwath, type Pass } from "../../model/pass.js";
import { GROUND_METRES_PER_SECOND } from "../../model/time.js";
import { median } from "../../numerics/statistics.js";
import type { AreaTest } from "../read/select.js";

/** Land is looked for in this many directions. A straight shore is then found at 3.5% too far at worst. */
const DIRECTIONS = 12;
const HEADINGS = Array.from({ length: DIRECTIONS }, (_, nth) =>
  [Math.sin, Math.cos].map((part) => part((2 * Math.PI * nth) / DIRECTIONS)),
);

/** A gap in a pass's water is taken for land if it is longer than this, and than this many usual steps. */
const LAND_GAP_METRES = 3_000;
const LAND_GAP_STEPS = 3.5;

/**
 * For each sample, the index of the first of the rising `limitsMetres` that the shore lies within, or their number.
 * The shore is the edge of `area`, be that an outline or a mask. Without one it is where the pass's good samples end.
 */
export function shoreZones(pass: Pass, limitsMetres: readonly number[], area?: AreaTest): Uint8Array {
  const zoneOf = (isWithin: (metres: number) => boolean): number => {
    const zone = limitsMetres.findIndex(isWithin);
    return zone < 0 ? limitsMetres.length : zone;
  };
  if (!area && isSwath(pass))
    throw new UsageError("a swath's edges are no shore, so --shore-margin needs --polygon or --mask");
  if (!area) return Uint8Array.from(metresFromEnds(pass), (metres) => zoneOf((limit) => metres <= limit));
  return pass.rejection.map((_, row) => {
    const [longitude, latitude] = [pass.longitudeDegrees[row], pass.latitudeDegrees[row]];
    const eastFactor = 1 / Math.cos(latitude * RADIANS_PER_DEGREE);
    return zoneOf((metres) => {
      const degrees = metres / METRES_PER_DEGREE;
      return HEADINGS.some(
        ([east, north]) => area(longitude + east * degrees * eastFactor, latitude + north * degrees) !== undefined,
      );
    });
  });
}

/** The distance along the track to the nearest end of an arc of good samples. It is 0 outside those arcs. */
function metresFromEnds({ longitudeDegrees, latitudeDegrees, timeSeconds, rejection, unlocated }: Pass): Float64Array {
  const along = unlocated
    ? timeSeconds.map((seconds) => GROUND_METRES_PER_SECOND * (seconds - timeSeconds[0]))
    : alongTrackMetres(longitudeDegrees, latitudeDegrees);
  const good = [...rejection.keys()].filter((row) => rejection[row] === 0);
  const steps = good.slice(1).map((row, nth) => along[row] - along[good[nth]]);
  const gapMetres = Math.max(LAND_GAP_METRES, LAND_GAP_STEPS * median(steps) || 0);
  const distances = new Float64Array(along.length);
  for (let first = 0, last = 0; first < good.length; first = ++last) {
    while (steps[last] <= gapMetres) last++;
    for (let row = good[first]; row <= good[last]; row++)
      distances[row] = Math.min(along[row] - along[good[first]], along[good[last]] - along[row]);
  }
  return distances;
}
