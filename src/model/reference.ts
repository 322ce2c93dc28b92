import type { GridLayout } from "./grid.js";

/** The field that is removed before collocation and restored after. NaN where it has no value. */
export interface Reference {
  /** For messages and file attributes: `egm96`, `none`, or a model's name and degree. */
  readonly name: string;
  /** Metres above WGS84, at any longitude. Fast enough to call for every sample. */
  geoidAt(longitudeDegrees: number, latitudeDegrees: number): number;
  /** Subtracts `geoidAt` of each place from its height, where the field has a quicker way than one at a time. */
  removeGeoid?(longitudeDegrees: Float64Array, latitudeDegrees: Float64Array, heightMetres: Float64Array): void;
  /** Metres above WGS84 at each node. */
  geoidOn(layout: GridLayout): Float64Array;
  /** Gravity anomaly in mGal at each node. */
  gravityOn(layout: GridLayout): Float64Array;
}
