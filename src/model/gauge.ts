import type { Comparison } from "./comparison.js";

/** A gauge's readings, in time order and with no time twice. The levels are above the gauge's own datum. */
export interface Gauge {
  /** The file, for messages. */
  name: string;
  timeSeconds: number[];
  levelMetres: number[];
}

/** The smoothed level at one row of `levels.csv`. */
export interface CurvePoint {
  timeSeconds: number;
  smoothedMetres: number;
  smoothedErrorMetres: number;
}

/** The last two are NaN where the gauge does not cover the time. */
export interface ComparedLevel extends CurvePoint {
  gaugeMetres: number;
  /** Smoothed less gauge. */
  differenceMetres: number;
}

/** A gauge, and how the smoothed levels differ from it. */
export interface ComparedGauge extends Gauge {
  comparison: Comparison;
}
