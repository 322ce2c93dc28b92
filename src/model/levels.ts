import type { Track } from "./crossover.js";
import { FLAGS, type LevelFlag } from "./flags.js";

/** The `flag` of a pass whose level went into the curve. Any other flag says why it did not. */
export const USED = FLAGS.used;

/** The water's height above the reference when one pass flew over. */
export interface WaterLevel {
  /** Parallel beams give one level. Its track spans theirs, and has no beam. */
  track: Track;
  /** The pass's own measurement less its offset. NaN if it measured none. */
  levelMetres: number;
  /** One standard deviation, with the orbit's error included. For a stray, its distance from the curve. */
  levelErrorMetres: number;
  /** From a smooth curve through the passes that were used. */
  smoothedMetres: number;
  smoothedErrorMetres: number;
  /** The offsets of the pass's mission and track, which were subtracted from its bias to give the level. */
  offsetMetres: number;
  /** `used`, or why the level did not go into the curve. */
  flag: LevelFlag;
}

/** How much higher than the datum a mission reads, or how much higher than the average a repeat track does. */
export interface LevelOffset {
  kind: "mission" | "track";
  /** A track is named by the mission and number of its first pass. */
  name: string;
  passes: number;
  offsetMetres: number;
  errorMetres: number;
}

export interface LevelSeries {
  /** One for every pass, used or not, in time order. */
  levels: WaterLevel[];
  /** The mission whose offset is 0 by definition. */
  datumMission: string;
  /** What was subtracted for each mission and repeat track. */
  offsets: LevelOffset[];
  /** Absent from a record that is too short, as is `yearlyAmplitude`. */
  trend?: { metresPerYear: number; errorMetresPerYear: number };
  /** Half the range of the best yearly sine wave. */
  yearlyAmplitude?: { metres: number; errorMetres: number };
  /** Doubts about the series, such as a period in which the water was lost. */
  warnings?: string[];
}
