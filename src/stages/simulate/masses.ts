import { interpolatedSurface, type Surface, surfaceOn } from "../../geodesy/grid-surface.js";
import { arcDegrees, EARTH_RADIUS_METRES, RADIANS_PER_DEGREE, unitVector } from "../../geodesy/sphere.js";
import { gridLayout } from "../../model/grid.js";
import type { Region } from "../../model/region.js";
import type { Random } from "../../numerics/random.js";
import { isWater, type Sea } from "./seas.js";

const SURFACE_GRAVITY_MILLIGALS = 981_000;
const FIELD_RMS_MILLIGALS = 15;
const SPACING_DEGREES = 0.4;
const [SHALLOWEST_METRES, DEEPEST_METRES] = [18_000, 40_000];
/** Masses cancel over about this distance. A reference model holds the longer waves. */
const BALANCE_DEGREES = 1;
/** Nodes this close follow the geoid of the shallowest mass to 0.1 mm. */
const SURFACE_SPACING_DEGREES = 0.05;

export interface PointMass {
  longitudeDegrees: number;
  latitudeDegrees: number;
  depthMetres: number;
  /** GM/γ: the geoid rises by this over the distance from the mass. */
  strengthSquareMetres: number;
}

/** Numbers kept for each mass: x, y and z in metres, and the strength. */
const STRIDE = 4;

/** The exact field of point masses, on a sphere of radius R with gravity γ. */
export class MassField {
  private readonly packed: Float64Array;

  constructor(masses: PointMass[]) {
    this.packed = Float64Array.from(
      masses.flatMap((mass) => {
        const radius = EARTH_RADIUS_METRES - mass.depthMetres;
        const direction = unitVector(mass.longitudeDegrees, mass.latitudeDegrees);
        return [...direction.map((component) => radius * component), mass.strengthSquareMetres];
      }),
    );
  }

  /** N = T/γ, with T = Σ GM/distance. */
  geoidMetres(longitudeDegrees: number, latitudeDegrees: number): number {
    const { packed } = this;
    const up = unitVector(longitudeDegrees, latitudeDegrees);
    let sum = 0;
    for (let at = 0; at < packed.length; at += STRIDE) {
      const x = EARTH_RADIUS_METRES * up[0] - packed[at];
      const y = EARTH_RADIUS_METRES * up[1] - packed[at + 1];
      const z = EARTH_RADIUS_METRES * up[2] - packed[at + 2];
      sum += packed[at + 3] / Math.sqrt(x * x + y * y + z * z);
    }
    return sum;
  }

  /** The geoid interpolated in a grid, which spares millions of samples the sum over all the masses. */
  geoidSurface(region: Region): Surface {
    const layout = gridLayout(region, SURFACE_SPACING_DEGREES);
    const nodes = surfaceOn(layout, (longitude, latitude) => this.geoidMetres(longitude, latitude));
    return interpolatedSurface(layout, (column, row) => nodes[row * layout.columns + column]);
  }

  /** Δg = −∂T/∂r − 2T/R. */
  gravityMilligals(longitudeDegrees: number, latitudeDegrees: number): number {
    const { packed } = this;
    const up = unitVector(longitudeDegrees, latitudeDegrees);
    let sum = 0;
    for (let at = 0; at < packed.length; at += STRIDE) {
      const alongUp = up[0] * packed[at] + up[1] * packed[at + 1] + up[2] * packed[at + 2];
      const radiusSquared = packed[at] ** 2 + packed[at + 1] ** 2 + packed[at + 2] ** 2;
      const squared = EARTH_RADIUS_METRES * (EARTH_RADIUS_METRES - 2 * alongUp) + radiusSquared;
      const factor = (EARTH_RADIUS_METRES - alongUp) / squared - 2 / EARTH_RADIUS_METRES;
      sum += (packed[at + 3] / Math.sqrt(squared)) * factor;
    }
    return SURFACE_GRAVITY_MILLIGALS * sum;
  }
}

/** Masses under the sea and its shores, scaled to a set rms of gravity on the water. */
export function buryMasses(sea: Sea, random: Random): MassField {
  const sites = latticeNearWater(sea);
  const masses = balanced(
    sites.map(([longitude, latitude]) => ({
      longitudeDegrees: longitude + random.uniform(-0.5, 0.5) * longitudeStep(latitude),
      latitudeDegrees: latitude + random.uniform(-0.5, 0.5) * SPACING_DEGREES,
      depthMetres: random.uniform(SHALLOWEST_METRES, DEEPEST_METRES),
      strengthSquareMetres: random.normal(),
    })),
  );
  const unscaled = new MassField(masses);
  const gravity = sites.filter((site) => isWater(sea, ...site)).map((site) => unscaled.gravityMilligals(...site));
  const scale = (FIELD_RMS_MILLIGALS * Math.sqrt(gravity.length)) / Math.hypot(...gravity);
  return new MassField(masses.map((mass) => ({ ...mass, strengthSquareMetres: scale * mass.strengthSquareMetres })));
}

function longitudeStep(latitudeDegrees: number): number {
  return SPACING_DEGREES / Math.cos(latitudeDegrees * RADIANS_PER_DEGREE);
}

/** Evenly spread points that are on the water or next to one that is. */
function latticeNearWater(sea: Sea): [number, number][] {
  const sites: [number, number][] = [];
  for (let latitude = sea.region.south; latitude <= sea.region.north; latitude += SPACING_DEGREES) {
    const step = longitudeStep(latitude);
    for (let longitude = sea.region.west; longitude <= sea.region.east; longitude += step) {
      const nearWater = (side: number): boolean =>
        isWater(sea, longitude + side * step, latitude) || isWater(sea, longitude, latitude + side * SPACING_DEGREES);
      if ([0, -1, 1].some(nearWater)) sites.push([longitude, latitude]);
    }
  }
  return sites;
}

/** Each mass less the Gaussian-weighted mean of those around it. */
function balanced(masses: PointMass[]): PointMass[] {
  return masses.map((mass) => {
    let [sum, weights] = [0, 0];
    for (const other of masses) {
      const arc = arcDegrees(
        mass.longitudeDegrees,
        mass.latitudeDegrees,
        other.longitudeDegrees,
        other.latitudeDegrees,
      );
      const weight = Math.exp(-((arc / BALANCE_DEGREES) ** 2));
      sum += weight * other.strengthSquareMetres;
      weights += weight;
    }
    return { ...mass, strengthSquareMetres: mass.strengthSquareMetres - sum / weights };
  });
}
