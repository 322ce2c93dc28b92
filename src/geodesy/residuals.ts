import { allocateNumbers } from "../common/pool.js";
import type { Pass, PassFields } from "../model/pass.js";
import { NO_REFERENCE } from "./reference.js";
import type { Reference } from "./reference-field.js";
import { tideShiftMetres } from "./tides.js";

/** The reference that is removed from these heights: none, if they hold no geoid or have no positions. */
export function referenceFor(pass: Partial<PassFields>, reference: Reference): Reference {
  return pass.anomaly || pass.aboveGeoid || pass.unlocated ? NO_REFERENCE : reference;
}

/** Each height less the reference geoid, in the reference's tide system if both state theirs. */
export function residualMetres(
  pass: Pick<Pass, "longitudeDegrees" | "latitudeDegrees" | "heightMetres"> & Partial<PassFields>,
  reference: Reference,
  residuals: Float64Array = allocateNumbers(pass.heightMetres.length),
): Float64Array {
  const { longitudeDegrees: longitudes, latitudeDegrees: latitudes } = pass;
  residuals.set(pass.heightMetres);
  if (referenceFor(pass, reference) === NO_REFERENCE) return residuals;
  for (let row = 0; row < longitudes.length; row++)
    residuals[row] -= reference.geoidAt(longitudes[row], latitudes[row]);
  const [from, to] = [pass.tideSystem, reference.tideSystem];
  if (from && to && from !== to)
    for (let row = 0; row < latitudes.length; row++) residuals[row] += tideShiftMetres(from, to, latitudes[row]);
  return residuals;
}
