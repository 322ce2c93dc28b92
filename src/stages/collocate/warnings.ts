import { rmsOf, sumsOf } from "../../collocation/validation-sums.js";
import type { Check, FieldGrids } from "../../model/grid.js";
import { median } from "../../numerics/statistics.js";

/**
 * A z outside these limits gets a warning, if it rests on this many samples. The misses in one gap are correlated, so
 * that many are worth only about ten, and chance then passes the limits about once in a hundred. It is a judgement.
 */
const HONEST_Z = { least: 0.5, greatest: 1.6 };
export const LEAST_GAP_SAMPLES = 48;

/** With an error of this share of the signal, the map has a third of the signal's variance at most. */
const USELESS_ERROR_SHARE = 0.8;

/** What a user must know of whole grids before trusting them. */
export function gridWarnings(grids: FieldGrids): string[] {
  const useless =
    "the gravity's error is about as large as the gravity that the reference lacks, so what the map adds to the reference means nothing; use the reference's gravity, or add more tracks";
  return [...checkWarnings(grids.checks ?? []), ...(gravityMeansNothing(grids) ? [useless] : [])];
}

export function gravityMeansNothing({ gravity, settings }: FieldGrids): boolean {
  return (
    median(gravity.errors?.filter(Number.isFinite) ?? []) >
    USELESS_ERROR_SHARE * Number(settings.covariance_gravity_sigma)
  );
}

/**
 * Warns where the gaps show the stated errors to be off over the whole region, or else too small in parts of it. Errors
 * that are too large in a part mislead nobody, and the report has them.
 */
function checkWarnings(checks: Check[]): string[] {
  const gaps = checks.filter(({ leftOut }) => leftOut !== "passes");
  const offBy = (some: Check[], leastZ: number): string | undefined => {
    const { samples, z } = rmsOf(some.map(sumsOf));
    if (samples < LEAST_GAP_SAMPLES || (z >= leastZ && z <= HONEST_Z.greatest)) return undefined;
    return z > 1 ? `${z.toFixed(1)} times too small` : `${(1 / z).toFixed(1)} times too large`;
  };
  const lead = "tracks and areas that were left out show the geoid's stated errors to be about";
  const whole = offBy(gaps, HONEST_Z.least);
  if (whole) return [`${lead} ${whole}; scale them by that`];
  const parts = [...new Set(gaps.map(({ part }) => part))].flatMap((name) => {
    const off = offBy(
      gaps.filter(({ part }) => part === name),
      0,
    );
    return off ? `${off} in the ${name}` : [];
  });
  return parts.length > 0 ? [`${lead} ${parts.join(", and ")} of the region; scale them by that there`] : [];
}
