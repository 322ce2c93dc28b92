/* The options for reading and writing passes. */
import type { Region } from "../../model/region.js";
import type { AreaFields, DateOrder, EllipsoidName, ThreadFields } from "./common.js";

export interface PassChoiceFields {
  /** Chooses these missions, as in `jason-3,saral`. */
  mission?: string | undefined;
  /** Chooses these cycles, as in `3,10-20`. */
  cycle?: string | undefined;
  /** Chooses these pass numbers, as in `3,10-20`. */
  pass?: string | undefined;
  /** Chooses from this time on, in UTC, as in `2015-03-19` or `2015-03-19T12:00Z`. */
  from?: string | undefined;
  /** Chooses up to this time, in UTC. A date alone includes that day. */
  until?: string | undefined;
}

interface SelectionFields extends PassChoiceFields, AreaFields {
  /** Keeps the samples within these bounds in degrees, as `W/E/S/N` or as a result's `region`. They may cross 0° or 180°. */
  region?: string | Region | undefined;
}

interface SurfaceFields {
  /** The path of a grid of the mean sea surface, which is added to anomalies to make heights. */
  meanSurface?: string | undefined;
  /** What that grid is above. The default is what its file says, or else `wgs84`. */
  meanSurfaceEllipsoid?: EllipsoidName | undefined;
  /** The path of a grid of the mean dynamic topography, which is taken off the heights so that the result is a geoid. */
  topography?: string | undefined;
}

interface ProductFields {
  /** A netCDF product's own heights (`product`, the default), or `inland` ones built from range and model corrections. */
  heights?: "product" | "inland" | undefined;
  /** Whose range to use. `ocog` keeps more of a small lake, and implies `heights: "inland"`. */
  retracker?: "ocean" | "ocog" | undefined;
  /** Reads the 20 or 40 Hz samples of products that have them. The default is false. */
  highRate?: boolean | undefined;
  /** Keeps samples whatever a product's surface and quality flags say. The default is false. */
  ignoreFlags?: boolean | undefined;
}

interface TableFields {
  /**
   * A table's columns in order, as in `time,lon,lat,-,height`, or columns or netCDF variables by name, as in
   * `height=ssh_ku` or `height=alt-range-dry`. By default they are found by their usual names.
   */
  columns?: string | undefined;
  /** How to read a date such as 03/04/2015. */
  dateOrder?: DateOrder | undefined;
  /** For times that are numbers: `mjd`, `jd`, `unix`, `gps`, `excel`, `datenum`, or as in `days since 2000-01-01`. */
  timeUnits?: string | undefined;
  /** A table's decimal mark. By default it is told from the table. */
  decimal?: "point" | "comma" | undefined;
  /** A number that means no value in a table or a netCDF file. */
  fill?: number | undefined;
  /** What a table's heights are above. With `geoid`, a column of the geoid is added back. */
  heightDatum?: "ellipsoid" | "geoid" | undefined;
  /** What heights are above where the file does not say. The default is `wgs84`, or `topex` for rads2asc text. */
  ellipsoid?: EllipsoidName | undefined;
}

export interface InputFields extends SelectionFields, SurfaceFields, ProductFields, TableFields {
  /** A gap of more seconds than this ends a pass. The default is 1800. */
  passGap?: number | undefined;
  /** Goes on past bad records and damaged files, and counts them in the tally. The default is false. */
  skipBad?: boolean | undefined;
  /** The tide system of heights that do not state theirs. */
  tideSystem?: "mean" | "zero" | "free" | undefined;
}

export interface OptionsForRead extends InputFields {
  /** Holds all the input on disk first, so that it may come in any order. The default is false. */
  unordered?: boolean | undefined;
}

export interface OptionsForReadFiles extends OptionsForRead, ThreadFields {}

export interface OptionsForEncode {
  /** The format of the bytes. The default is `protobuf`. */
  to?: "protobuf" | "csv" | "ndjson" | "geodyn" | undefined;
  /** For `geodyn`: the form of the records, such as `vbs`, `raw-ibm` or `fortran-le`. The default is the source's. */
  form?: string | undefined;
}
