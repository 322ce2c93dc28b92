import type { LocalCovariance } from "../../model/covariance.js";
import type { Grid } from "../../model/grid.js";
import { longitudeNear } from "../../model/region.js";
import { clamp } from "../../numerics/statistics.js";

export function localFactors(
  local: LocalCovariance | undefined,
  longitude: number,
  latitude: number,
): { scale: number; stretch: number } {
  if (!local) return { scale: 1, stretch: 1 };
  const [scale, stretch] = [local.scales, local.stretches].map((values) =>
    factorAt({ layout: local.layout, values }, longitude, latitude),
  );
  return { scale, stretch };
}

/** A map's factor at a place. The logarithm is interpolated bilinearly, and stays constant beyond the outer nodes. */
export function factorAt({ layout, values }: Grid, longitude: number, latitude: number): number {
  const { westDegrees, southDegrees, longitudeStepDegrees, latitudeStepDegrees, columns, rows } = layout;
  const middle = (longitudeStepDegrees * (columns - 1)) / 2;
  const x = clamp(longitudeNear(longitude - westDegrees, middle) / longitudeStepDegrees, 0, columns - 1);
  const y = clamp((latitude - southDegrees) / latitudeStepDegrees, 0, rows - 1);
  const [west, east, south, north] = [Math.floor(x), Math.ceil(x), Math.floor(y), Math.ceil(y)];
  const between = (from: number, to: number, share: number): number => from * (to / from) ** share;
  return between(
    between(values[south * columns + west], values[south * columns + east], x - west),
    between(values[north * columns + west], values[north * columns + east], x - west),
    y - south,
  );
}
