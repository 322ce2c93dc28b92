/**
 * A GeoJSON geometry, Feature or FeatureCollection, in longitude and latitude on WGS84. The members are loosely typed,
 * so that any package's types and imported JSON fit. They are checked when they are read, as those of a file are.
 */
export interface GeoJson {
  type: "Polygon" | "MultiPolygon" | "GeometryCollection" | "Feature" | "FeatureCollection" | (string & {});
  coordinates?: readonly unknown[];
  geometries?: readonly unknown[];
  geometry?: unknown;
  features?: readonly unknown[];
  properties?: unknown;
  id?: unknown;
  bbox?: unknown;
  crs?: unknown;
}
