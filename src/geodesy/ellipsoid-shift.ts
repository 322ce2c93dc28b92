export interface Ellipsoid {
  semiMajorAxisMetres: number;
  inverseFlattening: number;
}

export const ELLIPSOIDS = {
  wgs84: { semiMajorAxisMetres: 6378137, inverseFlattening: 298.257223563 },
  grs80: { semiMajorAxisMetres: 6378137, inverseFlattening: 298.257222101 },
  topex: { semiMajorAxisMetres: 6378136.3, inverseFlattening: 298.257 },
} as const satisfies Record<string, Ellipsoid>;

export type EllipsoidName = keyof typeof ELLIPSOIDS;

/**
 * What to add to a height above `ellipsoid` to have it above WGS84: -0.700 m to -0.714 m for TOPEX.
 *
 * The tangent plane at latitude φ lies a √(1 − e² sin²φ) from the centre, and the shift is the difference of the two
 * distances. That holds for concentric ellipsoids, to a micrometre while their axes differ by a few metres.
 */
export function heightShiftToWgs84Metres(ellipsoid: Ellipsoid, latitudeDegrees: number): number {
  const sineSquared = Math.sin((latitudeDegrees * Math.PI) / 180) ** 2;
  return tangentDistanceMetres(ellipsoid, sineSquared) - tangentDistanceMetres(ELLIPSOIDS.wgs84, sineSquared);
}

function tangentDistanceMetres({ semiMajorAxisMetres, inverseFlattening }: Ellipsoid, sineSquared: number): number {
  const flattening = 1 / inverseFlattening;
  return semiMajorAxisMetres * Math.sqrt(1 - flattening * (2 - flattening) * sineSquared);
}
