/** A value measured at a place, in metres or mGal. */
export interface PointValue {
  longitudeDegrees: number;
  latitudeDegrees: number;
  value: number;
}

/** The last three are NaN where the grid has no value, and the error also where it has no errors. */
export interface ComparedPoint extends PointValue {
  gridValue: number;
  gridError: number;
  /** Grid less point. */
  difference: number;
}

/** Of the differences, grid less point or smoothed level less gauge, in metres or mGal. */
export interface Comparison {
  /** How many points or levels there are. */
  points: number;
  /** How many of them the grid or the gauge covers. */
  compared: number;
  /** The share of the points that were compared. */
  covered: number;
  mean: number;
  /** About the mean. */
  std: number;
  rms: number;
  /** The rms of each difference, less the mean, over the grid's error there. NaN if the grid has no errors. */
  z: number;
}
