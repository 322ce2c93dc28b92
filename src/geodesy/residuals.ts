import { allocateNumbers } from "../common/pool.js";
import type { Pass, PassFields } from "../model/pass.js";
import type { Reference } from "./reference-field.js";

/** Subtracts the reference geoid from each height. Anomalies are residuals already, and are only copied. */
export function residualMetres(
  pass: Pick<Pass, "longitudeDegrees" | "latitudeDegrees" | "heightMetres"> & Partial<PassFields>,
  reference: Reference,
  residuals: Float64Array = allocateNumbers(pass.heightMetres.length),
): Float64Array {
  const { longitudeDegrees: longitudes, latitudeDegrees: latitudes } = pass;
  residuals.set(pass.heightMetres);
  if (pass.anomaly || pass.aboveGeoid || pass.unlocated) return residuals;
  for (let row = 0; row < longitudes.length; row++)
    residuals[row] -= reference.geoidAt(longitudes[row], latitudes[row]);
  return residuals;
}
