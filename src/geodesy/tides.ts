import type { TideSystem } from "../model/pass.js";
import { NO_REFERENCE } from "./reference.js";
import type { Reference } from "./reference-field.js";
import { RADIANS_PER_DEGREE } from "./sphere.js";

/**
 * How much of the permanent tide a geoid holds in each system, against the zero-tide one. The mean-tide geoid adds the
 * tide's own potential. The tide-free one leaves out the Earth's yielding to it, whose Love number is 0.3.
 */
const TIDE_SHARE: Record<TideSystem, number> = { mean: 1, zero: 0, free: -0.3 };

/** What to add to a level surface in one system to have it in another (Ekman 1989, Bulletin Géodésique 63). */
export function tideShiftMetres(from: TideSystem, to: TideSystem, latitudeDegrees: number): number {
  return (TIDE_SHARE[to] - TIDE_SHARE[from]) * (0.099 - 0.296 * Math.sin(latitudeDegrees * RADIANS_PER_DEGREE) ** 2);
}

/**
 * The system that results are in: the reference's or, if no reference is removed, that of the heights. It is not known
 * unless both state theirs.
 */
export function resultTideSystem(passSystem: TideSystem | undefined, reference: Reference): TideSystem | undefined {
  return reference === NO_REFERENCE ? passSystem : passSystem && reference.tideSystem;
}

/** Reads the usual spellings, such as `tide_free`, `zero-tide` and `Mean Tide`. */
export function parseTideSystem(text: string): TideSystem | undefined {
  const word = text.toLowerCase().replace(/tid(e|al)|system|[^a-z]/g, "");
  return word === "mean" || word === "zero" ? word : word === "free" || word === "non" ? "free" : undefined;
}
