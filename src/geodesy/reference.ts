import { columnLongitude, type GridLayout, rowLatitude } from "../model/grid.js";
import type { Reference } from "../model/reference.js";
import { type FourierSeries, seriesAlong, synthesiseParallel } from "./harmonics.js";
import { type Potential, parallelAt } from "./normal-field.js";
import { latticeInterpolator } from "./reference-lattice.js";
import { RADIANS_PER_DEGREE } from "./sphere.js";

const MILLIGALS_PER_SI_UNIT = 1e5;

/** Zero everywhere: nothing is removed or restored. */
export const NO_REFERENCE: Reference = {
  name: "none",
  geoidAt: () => 0,
  geoidOn: (layout) => new Float64Array(layout.columns * layout.rows),
  gravityOn: (layout) => new Float64Array(layout.columns * layout.rows),
};

/** The geoid and gravity of a disturbing potential T, both on the ellipsoid. */
export function harmonicReference(name: string, disturbing: Potential): Reference {
  const geoid = (latitudeDegrees: number) => geoidSeries(disturbing, latitudeDegrees);
  return {
    name,
    ...latticeInterpolator(disturbing.coefficients.maxDegree, geoid),
    geoidOn: (layout) => synthesiseGrid(layout, geoid),
    gravityOn: (layout) => synthesiseGrid(layout, (latitudeDegrees) => gravitySeries(disturbing, latitudeDegrees)),
  };
}

/** Bruns's formula, N = T/γ, in metres. Under land this is the height anomaly, not the geoid inside the rock. */
export function geoidSeries(disturbing: Potential, latitudeDegrees: number): FourierSeries {
  const parallel = parallelAt(latitudeDegrees);
  const weights = potentialWeights(disturbing, parallel.radiusMetres).map((weight) => weight / parallel.normalGravity);
  return synthesiseParallel(disturbing.coefficients, parallel, weights);
}

/** Δg = −∂T/∂r − 2T/r = Σ (n − 1) Tn / r, in mGal. Degree 0 only sets the geoid's level, and gives no anomaly. */
function gravitySeries(disturbing: Potential, latitudeDegrees: number): FourierSeries {
  const parallel = parallelAt(latitudeDegrees);
  const weights = potentialWeights(disturbing, parallel.radiusMetres).map(
    (weight, degree) => (MILLIGALS_PER_SI_UNIT * weight * Math.max(degree - 1, 0)) / parallel.radiusMetres,
  );
  return synthesiseParallel(disturbing.coefficients, parallel, weights);
}

/** GM/r (R/r)ⁿ for each degree. */
export function potentialWeights(potential: Potential, radiusMetres: number): Float64Array {
  const weights = new Float64Array(potential.coefficients.maxDegree + 1);
  weights[0] = potential.gravityConstant / radiusMetres;
  for (let degree = 1; degree < weights.length; degree++) {
    weights[degree] = weights[degree - 1] * (potential.radiusMetres / radiusMetres);
  }
  return weights;
}

function synthesiseGrid(layout: GridLayout, seriesOn: (latitudeDegrees: number) => FourierSeries): Float64Array {
  const values = new Float64Array(layout.columns * layout.rows);
  const longitudes = new Float64Array(layout.columns).map(
    (_, column) => columnLongitude(layout, column) * RADIANS_PER_DEGREE,
  );
  for (let row = 0; row < layout.rows; row++) {
    values.set(seriesAlong(seriesOn(rowLatitude(layout, row)), longitudes), row * layout.columns);
  }
  return values;
}
