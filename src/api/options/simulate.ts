import type { ReferenceFields } from "./common.js";

export interface OptionsForSimulate extends ReferenceFields {
  /** The sea's outline. The default is `black`. */
  sea?: "black" | "caspian" | undefined;
  /** Moves the sea and its masses to this place, as `LON/LAT` in degrees. */
  centre?: string | undefined;
  /** Makes this many lakes, sampled at 20 Hz, in place of a sea. */
  lakes?: number | undefined;
  /**
   * Flies some of `jason-3,sentinel-3a,saral,cryosat-2,swot-karin`. By default lakes have the first four, and a sea has
   * GEOS-3 and Seasat.
   */
  missions?: string | undefined;
  /** How many years the missions fly. The default is 3. */
  years?: number | undefined;
  /** Flies the missions one after another, with this many days of overlap, or of gap if it is negative. */
  relay?: number | undefined;
  /** Periods with no passes, in years from the start, as in `0.5/1,2/2.25`. */
  gaps?: string | undefined;
  /** The mean water level above the geoid, in metres. The default is 0 for `black` and -28 for `caspian`. */
  level?: number | undefined;
  /** The amplitude of a sea's yearly rise and fall, in metres. The default is 0, or 0.1 with `missions`. */
  levelAmplitude?: number | undefined;
  /** A sea's rise in a year, in metres. The default is 0, or 0.003 with `missions`. */
  levelTrend?: number | undefined;
  /** With `lakes`, draws each down by up to this many metres every year, and refills it. */
  reservoir?: number | undefined;
  /** With `lakes`, how many metres the true geoid rises above the reference in each kilometre northward. */
  geoidSlope?: number | undefined;
  /** With `missions`, adds a wind tilt, and eddies of this rms in metres. */
  movingWater?: number | undefined;
  /** Samples the land too, up to this many kilometres from the shore. */
  land?: number | undefined;
  /** Adds a bay behind a spit, this many metres above the sea, or below it if negative. */
  bay?: number | undefined;
  /** Freezes the north of the sea each winter. The default is false. */
  ice?: boolean | undefined;
  /** How many passes GEOS-3 and Seasat make. The default is 142. */
  passes?: number | undefined;
  /** The same seed gives the same passes. The default is 1. */
  seed?: number | undefined;
  /** The standard deviation of each pass's orbit bias, in metres. The default is 1.5, or 0.02 for today's missions. */
  biasSigma?: number | undefined;
  /** The standard deviation of each pass's tilt, in metres for 1,000 km of track. The default is 0. */
  tiltSigma?: number | undefined;
  /** The share of the samples that are 3 to 30 m off. The default is 0.01. */
  spikeShare?: number | undefined;
}
