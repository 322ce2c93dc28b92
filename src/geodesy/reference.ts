import { columnLongitude, type GridLayout, rowLatitude } from "../model/grid.js";
import type { TideSystem } from "../model/pass.js";
import { seriesAlong } from "./harmonics.js";
import type { SeriesOn } from "./lattice-rows.js";
import { type Parallel, type Potential, parallelAt } from "./normal-field.js";
import type { Reference } from "./reference-field.js";
import { latticeInterpolator } from "./reference-lattice.js";
import { RADIANS_PER_DEGREE } from "./sphere.js";
import { PARALLELS_AT_ONCE, synthesisOf } from "./synthesis.js";

const MILLIGALS_PER_SI_UNIT = 1e5;

/** This reference is zero everywhere, so nothing is removed or restored. */
export const NO_REFERENCE: Reference = {
  name: "none",
  geoidAt: () => 0,
  geoidOn: (layout) => new Float64Array(layout.columns * layout.rows),
  gravityOn: (layout) => new Float64Array(layout.columns * layout.rows),
};

/** The geoid and gravity of a disturbing potential T, both on the ellipsoid. */
export function harmonicReference(name: string, disturbing: Potential, tideSystem?: TideSystem): Reference {
  const { geoid, gravity } = seriesOfPotential(disturbing);
  return {
    name,
    tideSystem,
    geoidAt: latticeInterpolator(disturbing.coefficients.maxDegree, geoid),
    geoidOn: (layout) => synthesiseGrid(layout, geoid),
    gravityOn: (layout) => synthesiseGrid(layout, gravity),
  };
}

/** The Fourier series of the geoid and of the gravity anomaly along parallels of the ellipsoid. */
export function seriesOfPotential(disturbing: Potential): { geoid: SeriesOn; gravity: SeriesOn } {
  const synthesis = synthesisOf(disturbing.coefficients);
  const weighted =
    (weigh: (weight: number, degree: number, parallel: Parallel) => number): SeriesOn =>
    (latitudes) =>
      synthesis(
        latitudes.map(parallelAt).map((parallel) => {
          const degreeWeights = potentialWeights(disturbing, parallel.radiusMetres);
          for (let degree = 0; degree < degreeWeights.length; degree++)
            degreeWeights[degree] = weigh(degreeWeights[degree], degree, parallel);
          return { ...parallel, degreeWeights };
        }),
      );
  return { geoid: weighted(geoidWeight), gravity: weighted(gravityWeight) };
}

/** Bruns's formula, N = T/γ, in metres. Under land this is the height anomaly, not the geoid inside the rock. */
function geoidWeight(weight: number, _degree: number, parallel: Parallel): number {
  return weight / parallel.normalGravity;
}

/** Δg = −∂T/∂r − 2T/r = Σ (n − 1) Tn / r, in mGal. Degree 0 only sets the geoid's level, and gives no anomaly. */
function gravityWeight(weight: number, degree: number, parallel: Parallel): number {
  return (MILLIGALS_PER_SI_UNIT * weight * Math.max(degree - 1, 0)) / parallel.radiusMetres;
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

function synthesiseGrid(layout: GridLayout, seriesOn: SeriesOn): Float64Array {
  const values = new Float64Array(layout.columns * layout.rows);
  const longitudes = new Float64Array(layout.columns).map(
    (_, column) => columnLongitude(layout, column) * RADIANS_PER_DEGREE,
  );
  const latitudes = Array.from({ length: layout.rows }, (_, row) => rowLatitude(layout, row));
  for (let first = 0; first < layout.rows; first += PARALLELS_AT_ONCE) {
    for (const [step, series] of seriesOn(latitudes.slice(first, first + PARALLELS_AT_ONCE)).entries())
      values.set(seriesAlong(series, longitudes), (first + step) * layout.columns);
  }
  return values;
}
