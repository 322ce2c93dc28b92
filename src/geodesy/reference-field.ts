import type { GridLayout } from "../model/grid.js";
import type { TideSystem } from "../model/pass.js";

/** The field that is removed before collocation and restored after. It gives NaN where it has no value. */
export interface Reference {
  /** The name shown in messages and file attributes: `egm96`, `none`, or a model's name and degree. */
  readonly name: string;
  /** The tide system of its geoid, if that is known. */
  readonly tideSystem?: TideSystem;
  /** The geoid in metres above WGS84, at any longitude. It is fast enough to call for every sample. */
  geoidAt(longitudeDegrees: number, latitudeDegrees: number): number;
  /** The geoid in metres above WGS84 at each node. */
  geoidOn(layout: GridLayout): Float64Array;
  /** The gravity anomaly in mGal at each node. */
  gravityOn(layout: GridLayout): Float64Array;
}
