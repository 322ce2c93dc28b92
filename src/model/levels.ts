import type { Track } from "./crossover.js";

/** The water's height above the reference when one pass flew over. */
export interface WaterLevel {
  track: Track;
  /** The pass's own measurement, and its error with the orbit's included. */
  levelMetres: number;
  levelErrorMetres: number;
  /** From a smooth curve through all the passes. */
  smoothedMetres: number;
  smoothedErrorMetres: number;
}
