/* The options for comparing and converting files. */
import type { Region } from "../../model/region.js";
import type { DateOrder } from "./common.js";

type LevelUnit = "m" | "cm" | "mm" | "ft";

export interface GaugeFields {
  /** The path of a gauge's table of dates and levels, to set beside the water level. */
  gauge?: string | undefined;
  /** The gauge's column of levels, by name or by position from 1. By default it is found by its usual names. */
  gaugeColumn?: string | number | undefined;
  /** The unit of the gauge's levels. The default is what its table says, or else `m`. */
  gaugeUnit?: LevelUnit | undefined;
  /** The zone of the gauge's times, as in `-06:00` or `America/Chicago`. The default is what its table says, or else UTC. */
  gaugeTimeZone?: string | undefined;
  /** How to read a gauge's date such as 03/04/2015. */
  gaugeDateOrder?: DateOrder | undefined;
  /** For a gauge's times that are numbers: `excel`, `mjd`, `unix`, or as in `days since 2000-01-01`. */
  gaugeTimeUnits?: string | undefined;
}

export interface OptionsForCompare {
  /** The column of values, by name or by position from 1. By default it is found by its usual names. */
  column?: string | number | undefined;
  /** The unit of a gauge's levels. The default is what its table says, or else `m`. */
  unit?: LevelUnit | undefined;
  /** The zone of a gauge's times, as in `-06:00` or `America/Chicago`. The default is what its table says, or else UTC. */
  timeZone?: string | undefined;
  /** How to read a gauge's date such as 03/04/2015. */
  dateOrder?: DateOrder | undefined;
  /** For a gauge's times that are numbers: `excel`, `mjd`, `unix`, or as in `days since 2000-01-01`. */
  timeUnits?: string | undefined;
  /** The path of a table to write, with each point and its difference. By default none is written. */
  out?: string | undefined;
}

export interface OptionsForConvert {
  /** The format to write. A table goes only to `csv` or `legacy`. */
  to:
    | "csv"
    | "netcdf"
    | "geotiff"
    | "xyz"
    | "isg"
    | "gri"
    | "legacy"
    | "legacy-surface"
    | "legacy-mask"
    | "legacy-counts";
  /** The path of the file to write. */
  out: string;
  /** Keeps these nodes of a grid, or places a legacy surface or mask. It is `W/E/S/N` in degrees, or a result's `region`. */
  region?: string | Region | undefined;
  /** What a grid without units holds. */
  quantity?: "geoid" | "gravity" | "count" | "mask" | undefined;
  /** The kind of reals, for cap records that could have either. */
  reals?: "ibm" | "ieee" | undefined;
}
