import { METRES_PER_DEGREE } from "../../geodesy/sphere.js";
import type { Region } from "../../model/region.js";
import { SECONDS_PER_DAY } from "../../model/time.js";
import { eastMetresPerDegree } from "./orbits.js";
import { randomStream } from "./streams.js";

/** Cubic B-splines on random knots this far apart have nearly the covariance exp(−(distance / 35 km)²). */
const KNOT_METRES = 30_000;
/** The mean sum of a cubic B-spline's squared weights, and so the rms of such a surface on knots of unit variance. */
const SPLINE_RMS = 151 / 315;
const EDDY_SECONDS = 30 * SECONDS_PER_DAY;
const WIND_SECONDS = 2 * SECONDS_PER_DAY;
/** At this distance from the sea's centre, the wind moves the water as much as the eddies do. */
const WIND_REACH_METRES = 500_000;

type Heights = (longitudeDegrees: number, latitudeDegrees: number) => number;

/** Eddies and a wind tilt with a mean of zero. All missions see the same water at the same time. */
export function movingWater(region: Region, rmsMetres: number, seed: number): (seconds: number) => Heights {
  if (rmsMetres === 0) return () => () => 0;
  const [centreLongitude, centreLatitude] = [(region.west + region.east) / 2, (region.south + region.north) / 2];
  const eastScale = eastMetresPerDegree(centreLatitude);
  const columns = Math.ceil(((region.east - region.west) * eastScale) / KNOT_METRES) + 4;
  const rows = Math.ceil(((region.north - region.south) * METRES_PER_DEGREE) / KNOT_METRES) + 4;
  const knotsAt = changingNormals(columns * rows, EDDY_SECONDS, seed, "eddies");
  const windAt = changingNormals(2, WIND_SECONDS, seed, "wind");
  return (seconds) => {
    const [knot, wind] = [knotsAt(seconds), windAt(seconds)];
    return (longitude, latitude) => {
      const east = ((longitude - region.west) * eastScale) / KNOT_METRES;
      const north = ((latitude - region.south) * METRES_PER_DEGREE) / KNOT_METRES;
      const [eastward, northward] = [splineWeights(east % 1), splineWeights(north % 1)];
      const corner = Math.floor(north) * columns + Math.floor(east);
      let eddies = 0;
      for (let row = 0; row < 4; row++) {
        for (let column = 0; column < 4; column++) {
          eddies += northward[row] * eastward[column] * knot(corner + row * columns + column);
        }
      }
      const tilt =
        wind(0) * (longitude - centreLongitude) * eastScale + wind(1) * (latitude - centreLatitude) * METRES_PER_DEGREE;
      return rmsMetres * (eddies / SPLINE_RMS + tilt / WIND_REACH_METRES);
    };
  };
}

/** Normal numbers that are drawn anew every `stepSeconds`. A sine and a cosine blend them, which keeps their variance. */
function changingNormals(
  count: number,
  stepSeconds: number,
  seed: number,
  name: "eddies" | "wind",
): (seconds: number) => (index: number) => number {
  const draw = (step: number): Float64Array => {
    const random = randomStream(seed, name, step);
    return new Float64Array(count).map(() => random.normal());
  };
  let drawn: { step: number; before: Float64Array; after: Float64Array } | undefined;
  return (seconds) => {
    const step = Math.floor(seconds / stepSeconds);
    if (drawn?.step !== step) drawn = { step, before: draw(step), after: draw(step + 1) };
    const { before, after } = drawn;
    const angle = (Math.PI / 2) * (seconds / stepSeconds - step);
    const [cosine, sine] = [Math.cos(angle), Math.sin(angle)];
    return (index) => cosine * before[index] + sine * after[index];
  };
}

function splineWeights(fraction: number): number[] {
  const rest = 1 - fraction;
  const inner = (distance: number): number => 2 / 3 - distance * distance * (1 - distance / 2);
  return [(rest * rest * rest) / 6, inner(fraction), inner(rest), (fraction * fraction * fraction) / 6];
}
