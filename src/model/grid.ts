import { UsageError } from "../common/errors.js";
import { formatRegion, type Region } from "./region.js";

/** Evenly spaced nodes. Node (column, row) is element `row * columns + column`, and row 0 is the southern one. */
export interface GridLayout {
  westDegrees: number;
  southDegrees: number;
  longitudeStepDegrees: number;
  latitudeStepDegrees: number;
  columns: number;
  rows: number;
}

/** One quantity on a grid, NaN where masked. */
export interface Grid {
  layout: GridLayout;
  values: Float64Array;
  /** One standard deviation, in the unit of the values. */
  errors?: Float64Array;
}

/** The product of the chain. */
export interface FieldGrids {
  /** Metres above WGS84. */
  geoid: Grid;
  /** Free-air anomaly in mGal. */
  gravity: Grid;
  /** What the grids were made with. Files keep these as attributes. */
  settings: Record<string, string | number>;
  /** How well passes that were left out are predicted, over the whole region. */
  validation?: Validation;
  /** The same for each kind of gap and each part of the region. */
  checks?: Check[];
}

export const LEFT_OUT = ["passes", "tracks", "areas"] as const;
export type LeftOut = (typeof LEFT_OUT)[number];

export interface Check extends Validation {
  leftOut: LeftOut;
  /** A ninth of the region, such as `north-west` or `middle`. */
  part: string;
}

/** How well heights that were left out are predicted from the others. */
export interface Validation {
  /** How many heights were left out. */
  samples: number;
  /** Of their adjusted heights less the prediction, and less the reference alone. */
  rmsMetres: number;
  referenceRmsMetres: number;
  /** The rms of each miss over its stated error, the sample's noise included: 1 where the errors are honest. */
  z: number;
}

export const MOST_GRID_NODES = 25_000_000;

/** Nodes from the south-west corner on. The last ones lie on the far edges when the spacing divides the region. */
export function gridLayout(region: Region, spacingDegrees: number): GridLayout {
  // The allowance lets 0.0833333 stand for 5 minutes.
  const nodesAcross = (extent: number): number => Math.floor(extent / spacingDegrees + 1e-3) + 1;
  const [columns, rows] = [nodesAcross(region.east - region.west), nodesAcross(region.north - region.south)];
  const asked = `--region ${formatRegion(region)} at --spacing ${spacingDegrees} has ${columns} × ${rows} nodes`;
  if (columns * rows > MOST_GRID_NODES) {
    throw new UsageError(`${asked}, and the limit is ${MOST_GRID_NODES}; use a wider spacing or a smaller region`);
  }
  if (columns < 2 || rows < 2) throw new UsageError(`${asked}, and a grid needs 2 × 2; use a finer spacing`);
  return {
    westDegrees: region.west,
    southDegrees: region.south,
    longitudeStepDegrees: spacingDegrees,
    latitudeStepDegrees: spacingDegrees,
    columns,
    rows,
  };
}

export function columnLongitude(layout: GridLayout, column: number): number {
  return layout.westDegrees + column * layout.longitudeStepDegrees;
}

export function rowLatitude(layout: GridLayout, row: number): number {
  return layout.southDegrees + row * layout.latitudeStepDegrees;
}

export function layoutRegion(layout: GridLayout): Region {
  return {
    west: layout.westDegrees,
    east: columnLongitude(layout, layout.columns - 1),
    south: layout.southDegrees,
    north: rowLatitude(layout, layout.rows - 1),
  };
}

/** What a grid of heights shows. Currents hold the water off the geoid, unless their topography has been taken off. */
export function surfaceName(lessTopography = false): "geoid" | "mean water surface" {
  return lessTopography ? "geoid" : "mean water surface";
}
