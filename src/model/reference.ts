import type { GridLayout } from "./grid.js";

/** The field that is removed before collocation and restored after. NaN where it has no value. */
export interface Reference {
  /** For messages and file attributes: `egm96`, `none`, or a model's name and degree. */
  readonly name: string;
  /** Metres above WGS84, at any longitude. Fast enough to call for every sample. */
  geoidAt(longitudeDegrees: number, latitudeDegrees: number): number;
  /** Metres above WGS84 at each node. */
  geoidOn(layout: GridLayout): Float64Array;
  /** Gravity anomaly in mGal at each node. */
  gravityOn(layout: GridLayout): Float64Array;
}
