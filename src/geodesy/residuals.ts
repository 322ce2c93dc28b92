import type { Pass } from "../model/pass.js";
import { allocateNumbers } from "../model/pool.js";
import type { Reference } from "../model/reference.js";

/** Each height less the reference. Anomalies are residuals already. */
export function residualMetres(pass: Pass, reference: Reference): Float64Array {
  const residuals = allocateNumbers(pass.heightMetres.length);
  residuals.set(pass.heightMetres);
  if (pass.anomaly) return residuals;
  for (let row = 0; row < residuals.length; row++) {
    residuals[row] -= reference.geoidAt(pass.longitudeDegrees[row], pass.latitudeDegrees[row]);
  }
  return residuals;
}
