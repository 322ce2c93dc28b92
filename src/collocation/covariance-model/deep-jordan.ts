import type { CovarianceTable, JordanModel } from "../../model/covariance.js";
import { besselJ0 } from "../../numerics/bessel.js";
import { dot } from "../../numerics/statistics.js";
import { consistentJordan, jordanTable, tableDistances } from "./jordan.js";

/*
 * Jordan's field seen from a height above it, as the sea surface sees the sea floor. With k in units of 1/D and
 * a = depth / D, its spectrum is Jordan's times the loss on the way up:
 *
 *     Φ(k) ∝ (1 + k²)^(−7/2) e^(−2ka)        Cnn, Cng, Cgg (x) = ∫ Φ(k) (γk/D)^(0, 1, 2) J₀(kx) k dk
 *
 * Plain Jordan has more gravity at short wavelengths than any deep sea has, and so states too large an error for it.
 */

/** When depth / D is less than this, plain Jordan is used, because the integrals would need ever more wavenumbers. */
const LEAST_DEPTH_RATIO = 0.1;

/** The integrals are midpoint sums over k from 0 to 40, in units of 1/D. */
const WAVENUMBER_STEP = 0.02;
const WAVENUMBERS = Float64Array.from({ length: 2000 }, (_, index) => (index + 0.5) * WAVENUMBER_STEP);

/** The sums are accurate out to this multiple of D. Beyond it, the covariances fall as the cube of distance. */
const FARTHEST_SUMMED = 30;

/** The distances of a table's rows, in units of D. */
const SCALED_DISTANCES = tableDistances(consistentJordan(1, 0.01)).map((degrees) => 100 * degrees);

/** J₀(kx) for each distance up to `FARTHEST_SUMMED`. It is computed when first needed. */
let besselRows: Float64Array[] | undefined;

/** Returns the deep model that has this ratio of depth to D, and the same geoid and gravity sigmas as a plain one. */
export function deepened(plain: JordanModel, depthRatio: number): JordanModel {
  if (depthRatio < LEAST_DEPTH_RATIO) return plain;
  const spectrum = spectrumOf(depthRatio);
  const meanSquareWavenumber =
    dot(
      spectrum,
      WAVENUMBERS.map((k) => k * k),
    ) / hankelTransform(spectrum);
  const distanceDegrees = plain.distanceDegrees * Math.sqrt(1.5 * meanSquareWavenumber);
  return { ...plain, distanceDegrees, depthDegrees: depthRatio * distanceDegrees };
}

/** The table of a model, plain or deep. */
export function modelTable(model: JordanModel): CovarianceTable {
  if (!model.depthDegrees) return jordanTable(model, tableDistances(model));
  besselRows ??= Array.from(
    SCALED_DISTANCES.filter((x) => x <= FARTHEST_SUMMED),
    (x) => WAVENUMBERS.map((k) => besselJ0(k * x)),
  );
  const near = besselRows;
  const scaled = SCALED_DISTANCES.filter(
    (x, row) => row === 0 || SCALED_DISTANCES[row - 1] * model.distanceDegrees < 180 || x <= FARTHEST_SUMMED,
  );
  const spectrum = spectrumOf(model.depthDegrees / model.distanceDegrees);
  const [geoid, cross, gravity] = [0, 1, 2].map((power) => {
    const weighted = spectrum.map((value, index) => value * WAVENUMBERS[index] ** power);
    const values = near.map((besselRow) =>
      power === 0 ? hankelTransform(weighted, besselRow) : dot(weighted, besselRow),
    );
    const last = values.length - 1;
    return scaled.map((x, row) => values[row] ?? values[last] * (scaled[last] / x) ** 3);
  });
  const [geoidScale, gravityScale] = [
    model.geoidSigmaMetres ** 2 / geoid[0],
    model.gravitySigmaMilligals ** 2 / gravity[0],
  ];
  return {
    distanceDegrees: scaled.map((x) => x * model.distanceDegrees),
    geoid: geoid.map((value) => value * geoidScale),
    cross: cross.map((value) => value * Math.sqrt(geoidScale * gravityScale)),
    gravity: gravity.map((value) => value * gravityScale),
  };
}

/** Φ(k) k at each wavenumber. */
function spectrumOf(depthRatio: number): Float64Array {
  return WAVENUMBERS.map((k) => k * (1 + k * k) ** -3.5 * Math.exp(-2 * k * depthRatio));
}

/** Integrates by the midpoint rule, and subtracts the rule's error at k = 0, where the integrand rises with slope 1. */
function hankelTransform(spectrum: Float64Array, besselRow?: Float64Array): number {
  return (
    (besselRow ? dot(spectrum, besselRow) : spectrum.reduce((total, value) => total + value)) - WAVENUMBER_STEP / 24
  );
}
