import type { GridLayout } from "../model/grid.js";

/** Has the rows of one reference's lattice, from one process to the next. */
export interface RowKeeper {
  get(row: number): Uint8Array | undefined;
  put(row: number, bytes: Uint8Array): void;
}

/** The field that is removed before collocation and restored after. NaN where it has no value. */
export interface Reference {
  /** For messages and file attributes: `egm96`, `none`, or a model's name and degree. */
  readonly name: string;
  /** Metres above WGS84, at any longitude. Fast enough to call for every sample. */
  geoidAt(longitudeDegrees: number, latitudeDegrees: number): number;
  /** Subtracts `geoidAt` of each place from its height, where the field has a quicker way than one at a time. */
  removeGeoid?(longitudeDegrees: Float64Array, latitudeDegrees: Float64Array, heightMetres: Float64Array): void;
  /** Where `geoidAt` rests on a lattice: from now on its rows are looked for here first, and put here when made. */
  keepRowsIn?(keeper: RowKeeper): void;
  /** Metres above WGS84 at each node. */
  geoidOn(layout: GridLayout): Float64Array;
  /** Gravity anomaly in mGal at each node. */
  gravityOn(layout: GridLayout): Float64Array;
}
