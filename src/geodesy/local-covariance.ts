import type { LocalCovariance } from "../model/covariance.js";
import { longitudeNear } from "../model/region.js";
import { clamp } from "../numerics/statistics.js";

/** The factors at a place. Their logarithms are interpolated bilinearly, and stay constant beyond the outer nodes. */
export function localFactors(
  local: LocalCovariance | undefined,
  longitude: number,
  latitude: number,
): { scale: number; stretch: number } {
  if (!local) return { scale: 1, stretch: 1 };
  const { westDegrees, southDegrees, longitudeStepDegrees, latitudeStepDegrees, columns, rows } = local.layout;
  const middle = (longitudeStepDegrees * (columns - 1)) / 2;
  const x = clamp(longitudeNear(longitude - westDegrees, middle) / longitudeStepDegrees, 0, columns - 1);
  const y = clamp((latitude - southDegrees) / latitudeStepDegrees, 0, rows - 1);
  const [west, east, south, north] = [Math.floor(x), Math.ceil(x), Math.floor(y), Math.ceil(y)];
  const between = (from: number, to: number, share: number): number => from * (to / from) ** share;
  const interpolate = (values: Float64Array): number =>
    between(
      between(values[south * columns + west], values[south * columns + east], x - west),
      between(values[north * columns + west], values[north * columns + east], x - west),
      y - south,
    );
  return { scale: interpolate(local.scales), stretch: interpolate(local.stretches) };
}
