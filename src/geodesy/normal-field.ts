import { type Coefficients, coefficientIndex } from "./harmonics.js";
import { RADIANS_PER_DEGREE } from "./sphere.js";

/** The Geodetic Reference System 1980. Its surface is within 0.1 mm of WGS84's. */
export const GRS80 = {
  radiusMetres: 6_378_137,
  /** GM, in m³/s². */
  gravityConstant: 3.986005e14,
  j2: 1.08263e-3,
  eccentricitySquared: 0.0066943800229,
  /** Normal gravity at the equator, in m/s². */
  equatorialGravity: 9.7803267715,
  somiglianaConstant: 0.001931851353,
} as const;

/** A gravitational potential: V = GM/r Σ (R/r)ⁿ (Cnm cos mλ + Snm sin mλ) Pnm(sin ψ), at geocentric latitude ψ. */
export interface Potential {
  /** GM, in m³/s². */
  gravityConstant: number;
  radiusMetres: number;
  coefficients: Coefficients;
}

/** A circle of latitude on the ellipsoid. */
export interface Parallel {
  /** The sine and cosine of the geocentric latitude. The cosine is negative past a pole. */
  sine: number;
  cosine: number;
  /** The distance from the Earth's centre. */
  radiusMetres: number;
  /** Normal gravity by Somigliana's formula, in m/s². */
  normalGravity: number;
}

export function parallelAt(latitudeDegrees: number): Parallel {
  const sine = Math.sin(latitudeDegrees * RADIANS_PER_DEGREE);
  const root = Math.sqrt(1 - GRS80.eccentricitySquared * sine * sine);
  const fromAxis = (GRS80.radiusMetres / root) * Math.cos(latitudeDegrees * RADIANS_PER_DEGREE);
  const fromEquator = (GRS80.radiusMetres / root) * (1 - GRS80.eccentricitySquared) * sine;
  const radiusMetres = Math.hypot(fromAxis, fromEquator);
  return {
    sine: fromEquator / radiusMetres,
    cosine: fromAxis / radiusMetres,
    radiusMetres,
    normalGravity: (GRS80.equatorialGravity * (1 + GRS80.somiglianaConstant * sine * sine)) / root,
  };
}

/** Past this degree the normal field is under a nanometre of geoid. */
const LAST_NORMAL_DEGREE = 12;

/** Turns the Earth's potential into the disturbing potential, in place: GRS80 is taken off and degree 0 left out. */
export function removeNormalField({ gravityConstant, radiusMetres, coefficients }: Potential): void {
  coefficients.cosine[0] = 0;
  for (let degree = 2; degree <= Math.min(coefficients.maxDegree, LAST_NORMAL_DEGREE); degree += 2) {
    const rescale = (GRS80.gravityConstant / gravityConstant) * (GRS80.radiusMetres / radiusMetres) ** degree;
    coefficients.cosine[coefficientIndex(coefficients.maxDegree, degree, 0)] -= rescale * normalZonal(degree);
  }
}

/** Cn0 = −Jn/√(2n+1), where J2k = (−1)ᵏ⁺¹ 3e²ᵏ (1 − k + 5k J2/e²) / ((2k+1)(2k+3)). */
function normalZonal(degree: number): number {
  const half = degree / 2;
  const { j2, eccentricitySquared } = GRS80;
  const numerator = 3 * (-eccentricitySquared) ** half * (1 - half + (5 * half * j2) / eccentricitySquared);
  return numerator / ((degree + 1) * (degree + 3) * Math.sqrt(2 * degree + 1));
}
