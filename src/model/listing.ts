import type { Track } from "./crossover.js";
import type { Pass } from "./pass.js";
import type { Region } from "./region.js";

/** The span and the bounds are those of the good samples or, if there are none, of all. */
export interface PassSummary {
  /** From 1, in time order, among the passes that have good samples: the order of a solution's biases. */
  position?: number;
  track: Track;
  rejectedCount: number;
  /** Unknown for a single sample. */
  direction?: "ascending" | "descending";
  bounds: Region;
}

export interface ListedSample {
  pass: Pass;
  row: number;
  referenceMetres: number;
  residualMetres: number;
}
