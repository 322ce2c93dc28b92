import type { Pass } from "../../model/pass.js";

/** Holds passes for a stage that needs more than one at a time: in memory, or on disk when they are many. */
export interface PassSpill {
  /** Gives the index by which `get` finds the pass again. */
  put(pass: Pass): number;
  get(index: number): Pass;
}
