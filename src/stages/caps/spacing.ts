/* `--spacing auto`: the finest grid that the covariance and the tracks support. */

import { correlationDegrees } from "../../collocation/covariance-model/functions.js";
import type { GatheredResiduals } from "../../collocation/observations.js";
import { UsageError } from "../../common/errors.js";
import { arcDegrees } from "../../geodesy/sphere.js";
import { type Covariance, detailOf } from "../../model/covariance.js";
import { longitudeNear } from "../../model/region.js";
import { extent, median } from "../../numerics/statistics.js";

const ROUND_SPACINGS = [0.002, 0.005, 0.01, 0.02, 0.025, 0.05, 0.0625, 0.1, 0.125, 0.2, 0.25, 0.5, 1];

/** Two nodes to a correlation distance put about ten in the wavelength that holds most of the gravity. */
const NODES_PER_DISTANCE = 2;

/** No altimeter resolves less than its footprint, about 2 km. */
const FOOTPRINT_DEGREES = 0.018;

/** A small lake gets at least this many nodes along its length, so that its outline holds some. */
const LEAST_NODES_ALONG = 20;

/** A grid this many times coarser than the automatic one loses enough gravity to deserve a warning. It is a judgement. */
const MOST_COARSENESS = 3;

/** Follows the shortest correlation distance of the region, but is no finer than the samples lie along the tracks. */
export function supportedSpacing(
  covariance: Covariance,
  { longitudeDegrees: east, latitudeDegrees: north, pass }: GatheredResiduals,
): number {
  const steps = pass.map((own, row) =>
    own === pass[row - 1] ? arcDegrees(east[row - 1], north[row - 1], east[row], north[row]) : Number.NaN,
  );
  const stepDegrees = Math.max(
    FOOTPRINT_DEGREES,
    (detailOf(covariance) === 1 && median(steps.filter((step) => step > 0))) || 0,
  );
  const lengths = [east.map((longitude) => longitudeNear(longitude, east[0])), north].map((degrees) => {
    const [least, greatest] = extent(degrees);
    return greatest - least;
  });
  return roundSpacing(
    Math.min(Math.max(stepDegrees, covarianceSpacing(covariance)), Math.max(...lengths) / LEAST_NODES_ALONG),
  );
}

/** The spacing in degrees. A covariance that was not fitted says nothing of the tracks, and decides alone. */
export function chosenSpacing(spacing: number | "auto", covariance: Covariance | undefined): number {
  if (spacing !== "auto") return spacing;
  if (!covariance) throw new UsageError("--spacing auto follows the covariance; give --covariance too");
  return covariance.spacingDegrees ?? roundSpacing(covarianceSpacing(covariance));
}

export function coarseGridWarning(
  spacingDegrees: number,
  { spacingDegrees: supported }: Covariance,
): string | undefined {
  if (supported === undefined || spacingDegrees <= MOST_COARSENESS * supported) return undefined;
  return `the data support a grid of ${supported}°, and this one of ${Number(spacingDegrees.toPrecision(4))}° loses their detail; give --spacing auto`;
}

function covarianceSpacing(covariance: Covariance): number {
  const { table, local } = covariance;
  return (
    (correlationDegrees(table) * Math.min(1, ...(local?.stretches ?? []))) / (NODES_PER_DISTANCE * detailOf(covariance))
  );
}

function roundSpacing(degrees: number): number {
  const ratio = (round: number): number => Math.max(round / degrees, degrees / round);
  return ROUND_SPACINGS.reduce((best, round) => (ratio(round) < ratio(best) ? round : best));
}
