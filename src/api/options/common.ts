/*
 * The files of this folder state the library's options for its users. A function's are `OptionsFor` its name, and are
 * made of groups of `Fields`. `agreement.ts` holds them to the schemas that check them. An optional field says
 * `| undefined`, so that it may be given so under `exactOptionalPropertyTypes`.
 */
import type { GeoJson } from "../../model/geojson.js";
import type { Region } from "../../model/region.js";

export type EllipsoidName = "wgs84" | "grs80" | "topex";
export type DateOrder = "dmy" | "mdy" | "ymd";

export interface ReferenceFields {
  /** The reference field: `egm96` (the default), `none`, or the path of an ICGEM .gfc file or of a geoid grid. */
  reference?: string | undefined;
  /** The path of the gravity anomalies that go with a geoid grid. */
  referenceGravity?: string | undefined;
  /** What a geoid grid is above. The default is what its file says, or else `wgs84`. */
  referenceEllipsoid?: EllipsoidName | undefined;
  /** Cuts the reference model at this degree. By default all its degrees are used. */
  maxDegree?: number | undefined;
}

export interface AreaFields {
  /** Keeps what lies within these outlines: a GeoJSON object, or the path of GeoJSON or of a shapefile. */
  polygon?: string | GeoJson | undefined;
  /** The path of a grid that is not zero on water. What lies elsewhere is left out. */
  mask?: string | undefined;
}

export interface GridFields {
  /** The grid's bounds in degrees, as `W/E/S/N` or as a result's `region`. They may cross 0° or 180°. */
  region: string | Region;
  /** The distance between nodes, in degrees or as text such as `5m`, `30s` or `1/12`. The default is 0.25. */
  spacing?: number | string | undefined;
}

export interface MemoryFields {
  /** How many megabytes of data are held in memory before the rest spills to disk. The default is 128. */
  memory?: number | undefined;
}

export interface ThreadFields {
  /** How many threads to work in. The default is one for each core, up to 8. */
  threads?: number | undefined;
}

export interface ShardFields {
  /** Does only one share of the work, such as `2/8` for the second of eight. By default all of it is done. */
  shard?: string | undefined;
}

export interface ConfigFields {
  /** The path of a pipeline file. The options given here override its own. */
  config?: string | undefined;
}
