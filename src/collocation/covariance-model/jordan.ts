import { METRES_PER_DEGREE } from "../../geodesy/sphere.js";
import type { CovarianceTable, JordanModel } from "../../model/covariance.js";
import { scaledBessel } from "../../numerics/bessel.js";

/** Normal gravity, averaged over the ellipsoid. It varies by 0.3% either way. */
const MEAN_GRAVITY_MILLIGALS = 979_764;

/** The model whose gravity belongs to its geoid: σg = γ σn √(2/3) / D. No other σg describes a real field. */
export function consistentJordan(geoidSigmaMetres: number, distanceDegrees: number): JordanModel {
  const slope = geoidSigmaMetres / (distanceDegrees * METRES_PER_DEGREE);
  return {
    geoidSigmaMetres,
    gravitySigmaMilligals: MEAN_GRAVITY_MILLIGALS * slope * Math.sqrt(2 / 3),
    distanceDegrees,
  };
}

/**
 * Jordan's third-order Markov model at the given distances. With x = distance / D and Bessel functions of x/2:
 *
 *     Cnn = σn² (1 + x + x²/3) e⁻ˣ
 *     Cgg = σg² (1 + x − x²/2) e⁻ˣ
 *     Cng = (2 σn σg / √6) [ (x/2)(1 − x²/2)(I₀K₁ − I₁K₀) + (x²/4)(I₀K₀ + I₁K₁) ]
 *
 * It takes the Earth as flat, so it holds for residual fields whose D is small beside the Earth's radius.
 */
export function jordanTable(model: JordanModel, distanceDegrees: Float64Array): CovarianceTable {
  const { geoidSigmaMetres: geoidSigma, gravitySigmaMilligals: gravitySigma } = model;
  const scaled = distanceDegrees.map((distance) => distance / model.distanceDegrees);
  return {
    distanceDegrees,
    geoid: scaled.map((x) => geoidSigma ** 2 * jordanGeoid(x)),
    cross: scaled.map((x) => ((2 * geoidSigma * gravitySigma) / Math.sqrt(6)) * crossShape(x)),
    gravity: scaled.map((x) => gravitySigma ** 2 * (1 + x - (x * x) / 2) * Math.exp(-x)),
  };
}

/**
 * Chooses distances out to 180° that are close enough for a spline to follow the model. The step starts at D/64 and
 * grows with distance. Past 20 D, where little covariance is left, it is eight times as long.
 */
export function tableDistances(model: JordanModel): Float64Array {
  const distances = [0];
  for (let distance = 0; distance < 180; ) {
    const scaled = distance / model.distanceDegrees;
    distance += (model.distanceDegrees * (1 + scaled) * (scaled < 20 ? 1 : 8)) / 64;
    distances.push(Math.min(180, Number(distance.toPrecision(4))));
  }
  return Float64Array.from(new Set(distances));
}

/** Cnn / σn² at x = distance / D. */
export function jordanGeoid(x: number): number {
  return (1 + x + (x * x) / 3) * Math.exp(-x);
}

function crossShape(x: number): number {
  if (x === 0) return 1;
  const { i0, i1, k0, k1 } = scaledBessel(x / 2);
  return (x / 2) * (1 - (x * x) / 2) * (i0 * k1 - i1 * k0) + ((x * x) / 4) * (i0 * k0 + i1 * k1);
}
