import { RADIANS_PER_DEGREE } from "../../geodesy/sphere.js";
import type { Random } from "../../numerics/random.js";
import type { Sea } from "./seas.js";
import type { SurfaceType, Surroundings } from "./surroundings.js";

const EARTH_RADIANS_PER_SECOND = 7.292115e-5;
const FEWEST_SAMPLES = 10;
const GEOS_3_SHARE = 0.6;

export interface Satellite {
  mission: string;
  inclinationDegrees: number;
  periodSeconds: number;
  noiseMetres: number;
}

const GEOS_3: Satellite = { mission: "geos-3", inclinationDegrees: 115, periodSeconds: 6108, noiseMetres: 0.25 };
const SEASAT: Satellite = { mission: "seasat", inclinationDegrees: 108, periodSeconds: 6042, noiseMetres: 0.1 };

/** The samples that one flight over the sea takes. */
export interface Overflight {
  satellite: Satellite;
  /** Whole seconds since the satellite came to the region's latitudes. */
  seconds: number[];
  longitudeDegrees: number[];
  latitudeDegrees: number[];
  surfaces: SurfaceType[];
}

/** Draws a random overflight by either satellite, northward or southward, at any longitude that meets the sea. */
export function drawOverflight(sea: Sea, surroundings: Surroundings, random: Random): Overflight {
  const satellite = random.uniform() < GEOS_3_SHARE ? GEOS_3 : SEASAT;
  const northward = random.uniform() < 0.5;
  const { west, east, south, north } = sea.region;
  // A slanting track may enter the region's latitudes well to the east of the sea, since both orbits run westward.
  for (;;) {
    const overflight = fly(
      sea,
      surroundings,
      satellite,
      northward,
      random.uniform(west, east + 2 * (north - south)),
      random.uniform(),
    );
    if (overflight.surfaces.filter((surface) => surface === "sea").length >= FEWEST_SAMPLES) return overflight;
  }
}

/**
 * A circular orbit over a turning sphere. At the angle u from the ascending node, sin(latitude) = sin i sin u, and the
 * longitude from the node is atan2(cos i sin u, cos u) less the Earth's turn.
 */
function fly(
  sea: Sea,
  surroundings: Surroundings,
  satellite: Satellite,
  northward: boolean,
  entryDegrees: number,
  delaySeconds: number,
): Overflight {
  const inclination = satellite.inclinationDegrees * RADIANS_PER_DEGREE;
  const [sine, cosine] = [Math.sin(inclination), Math.cos(inclination)];
  const rate = (2 * Math.PI) / satellite.periodSeconds;
  const [low, high] = [sea.region.south, sea.region.north].map((latitude) =>
    Math.asin(Math.sin(latitude * RADIANS_PER_DEGREE) / sine),
  );
  const first = (northward ? low : Math.PI - high) + rate * delaySeconds;
  const node = entryDegrees * RADIANS_PER_DEGREE - Math.atan2(cosine * Math.sin(first), Math.cos(first));
  const overflight: Overflight = { satellite, seconds: [], longitudeDegrees: [], latitudeDegrees: [], surfaces: [] };
  for (let second = 0; second * rate < high - low; second++) {
    const angle = first + rate * second;
    const rise = Math.sin(angle);
    const fromNode = Math.atan2(cosine * rise, Math.cos(angle)) - EARTH_RADIANS_PER_SECOND * second;
    const longitude = (node + fromNode) / RADIANS_PER_DEGREE;
    const latitude = Math.asin(sine * rise) / RADIANS_PER_DEGREE;
    const surface = surroundings.surfaceAt(longitude, latitude);
    if (!surface) continue;
    overflight.surfaces.push(surface);
    overflight.seconds.push(second);
    overflight.longitudeDegrees.push(longitude);
    overflight.latitudeDegrees.push(latitude);
  }
  return overflight;
}
