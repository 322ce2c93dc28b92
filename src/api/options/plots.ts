import type { Covariance } from "../../model/covariance.js";
import type { GeoJson } from "../../model/geojson.js";
import type { Pass } from "../../model/pass.js";
import type { Region } from "../../model/region.js";
import type { Solution } from "../../model/solution.js";
import type { ReferenceFields } from "./common.js";
import type { GaugeFields } from "./files.js";

interface PictureFields<Format = "svg" | "png"> {
  /** The format of the bytes. The default is `svg`. */
  to?: Format | undefined;
  /** A line of text above the picture. */
  title?: string | undefined;
  /** The width of a PNG, in pixels. The default is 1800. */
  width?: number | undefined;
}

interface MapFields<Format = "svg" | "png" | "geojson"> extends PictureFields<Format> {
  /** Outlines to draw as the shore, with water inside: a GeoJSON object, or the path of GeoJSON or of a shapefile. */
  polygon?: string | GeoJson | undefined;
}

interface MapBoundsFields {
  /** The map's bounds in degrees, as `W/E/S/N` or as a result's `region`. By default it shows all the data. */
  region?: string | Region | undefined;
}

export interface OptionsForPlotTracks extends MapFields, MapBoundsFields {}

export interface OptionsForPlotProfiles extends PictureFields, ReferenceFields {
  /** Its biases are subtracted, and a smoothing spline and the reference are drawn too. */
  solution?: Solution | undefined;
  /** How many passes a page shows. The default is 12. */
  panels?: number | undefined;
  /** Which page to draw, from 1. The default is the first. */
  page?: number | undefined;
}

export interface OptionsForPlotCrossovers extends MapFields<"svg" | "png">, MapBoundsFields {
  /** With a solution, the differences after the adjustment are drawn too. */
  solution?: Solution | undefined;
}

export interface OptionsForPlotContour extends MapFields {
  /** Draws the grid's errors, and not its values. The default is false. */
  errors?: boolean | undefined;
  /** The lowest contour, in the grid's unit. The default comes from the values. */
  lowest?: number | undefined;
  /** The highest contour, in the grid's unit. The default comes from the values. */
  highest?: number | undefined;
  /** The step between contours, in the grid's unit. The default is a round number. */
  interval?: number | undefined;
  /** Labels one contour in this many, or none for 0. The default is 2. */
  labelEvery?: number | undefined;
  /** Is subtracted from the values first. The default is 0. */
  offset?: number | undefined;
  /** What the grid holds, which gives its unit and its colours. */
  quantity?: "geoid" | "gravity" | undefined;
  /** Whether to veil the values on land. By default they are veiled unless a lake has data. */
  veil?: boolean | undefined;
  /** Whether the colours part at zero. By default they do for gravity. */
  diverging?: boolean | undefined;
}

export interface OptionsForPlotCovariance extends PictureFields, ReferenceFields {
  /** Adjusted passes, whose covariance along the track is drawn as dots. */
  passes?: AsyncIterable<Pass> | undefined;
  /** A second covariance to draw as dots, such as `empiricalCovariance` gives. */
  empirical?: Covariance | undefined;
}

export interface OptionsForPlotLevels extends PictureFields, GaugeFields {}
