import { DataError, errorAt, quoted } from "../../common/errors.js";
import type { Polygon } from "../../geodesy/polygons.js";
import { longitudeNear } from "../../model/region.js";
import { peek, type Source } from "../decoding/source.js";
import { membersOf, readJson, type Warn } from "../text/json.js";

const SNIFFED_BYTES = 256;
const DEEPEST_NESTING = 16;
const CONVERT = "convert it with ogr2ogr -f GeoJSON -t_srs EPSG:4326";

/** The codes of the usual systems of longitude and latitude that lie within a few metres of WGS84. */
const LIKE_WGS84 =
  /(CRS:?8[34]h?|WGS ?84|\b(4326|4979|4269|6318|4617|4674|4258|4171|4619|4283|7844|4167|4490|4612|6668|4148))$/i;

type Fault = (path: string, cause: string) => DataError;

/** One feature of a file of outlines. A point, a line or a faulty shape has no polygons. */
export interface Feature {
  polygons: Polygon[];
  properties: Record<string, unknown>;
  id?: unknown;
  /** Why its shape could not be read. */
  fault?: DataError;
}

export async function decodeGeojsonFeatures(source: Source, warn?: Warn): Promise<Feature[]> {
  const root = await readRoot(source, warn);
  // Before 2016 GeoJSON could name another system, and GDAL still writes it so.
  const { name: system } = membersOf(membersOf(membersOf(root).crs).properties);
  if (typeof system === "string" && !LIKE_WGS84.test(system))
    throw errorAt(source.name, "crs", `${quoted(system)} is not longitude and latitude on WGS84; ${CONVERT}`);
  return featuresOf(root, source.name);
}

/** All the features' polygons as one outline, which a faulty shape spoils. Points and lines are passed over. */
export function polygonsOf(features: Feature[]): Polygon[] {
  for (const { fault } of features) if (fault) throw fault;
  return features.flatMap(({ polygons }) => polygons);
}

/** The features of parsed GeoJSON, of which at least one has a polygon. A bare geometry counts as a feature. */
export function featuresOf(root: unknown, name: string): Feature[] {
  const fault: Fault = (path, cause) => errorAt(name, path.slice(1) || "top level", cause);
  const found: Feature[] = [];
  const others = new Set<string>();

  function addFeature(node: unknown, path: string, depth: number): void {
    const { type, properties, id } = (node ?? {}) as Record<string, unknown>;
    if (type === "FeatureCollection") visit(node, path, depth);
    else {
      const feature: Feature = {
        polygons: [],
        properties: typeof properties === "object" ? { ...properties } : {},
        id,
      };
      found.push(feature);
      try {
        visit(node, path, depth, feature.polygons);
      } catch (error) {
        if (!(error instanceof DataError)) throw error;
        [feature.polygons, feature.fault] = [[], error];
      }
    }
  }

  function visit(node: unknown, path: string, depth: number, polygons: Polygon[] = []): void {
    const { type, features, geometry, geometries, coordinates } = (node ?? {}) as Record<string, unknown>;
    if (typeof type !== "string") throw fault(path, 'has no "type"; expected a GeoJSON Polygon, Feature or collection');
    if (depth > DEEPEST_NESTING) throw fault("", `collections are nested over ${DEEPEST_NESTING} deep`);
    const each = (list: unknown, key: string, use: (item: unknown, path: string) => void): void => {
      for (const [index, item] of listAt(list, `${path}.${key}`, fault).entries())
        use(item, `${path}.${key}[${index}]`);
    };
    const descend = (item: unknown, inner: string): void => visit(item, inner, depth + 1, polygons);
    const add = (rings: unknown, inner: string): void => {
      const polygon = listAt(rings, inner, fault).map((ring, index) => readRing(ring, `${inner}[${index}]`, fault));
      if (polygon.length > 0) polygons.push(polygon);
    };
    if (type === "FeatureCollection") each(features, "features", (item, inner) => addFeature(item, inner, depth + 1));
    else if (type === "GeometryCollection") each(geometries, "geometries", descend);
    else if (type === "MultiPolygon") each(coordinates, "coordinates", add);
    else if (type === "Polygon") add(coordinates, `${path}.coordinates`);
    else if (/^(Multi)?(Point|LineString)$/.test(type)) others.add(type);
    else if (type !== "Feature")
      throw fault(path, `${quoted(type)} is not a GeoJSON type; expected one like "Polygon"`);
    else if (geometry !== null) descend(geometry, `${path}.geometry`);
  }

  addFeature(root, "", 0);
  if (found.some(({ polygons }) => polygons.length > 0)) return found;
  const only = others.size > 0 ? `, only ${[...others].join(" and ")}` : "";
  throw (
    found.find((feature) => feature.fault)?.fault ??
    new DataError(`${name}: holds no Polygon or MultiPolygon${only}; save the outline as an area`)
  );
}

/** One named outline, with every digit kept, so that it selects the same samples when it is read again. */
export function encodeOutline(name: string, polygons: Polygon[]): string {
  const coordinates = polygons.map((rings) =>
    rings.map(({ longitudeDegrees, latitudeDegrees }) => {
      const corners = Array.from(longitudeDegrees, (longitude, corner) => [longitude, latitudeDegrees[corner]]);
      // Reading closes every ring, also one that was closed already.
      return corners.length > 4 && String(corners.at(-2)) === String(corners[0]) ? corners.slice(0, -1) : corners;
    }),
  );
  return `${JSON.stringify({ type: "Feature", properties: { name }, geometry: { type: "MultiPolygon", coordinates } })}\n`;
}

async function readRoot(given: Source, warn?: Warn): Promise<unknown> {
  const { head, source } = await peek(given, SNIFFED_BYTES);
  // A byte-order mark and the zero bytes of UTF-16 are passed over.
  const start = head.toString("latin1").replace(/^[\x80-\xff]{2,3}|\0/g, "");
  if (!/^\s*(\{|$)/.test(start)) {
    await source.chunks[Symbol.asyncIterator]().return?.();
    throw errorAt(source.name, "line 1", `starts with ${quoted(start)}, and is not GeoJSON or a shapefile; ${CONVERT}`);
  }
  return readJson(source, "simplify it, or clip it to the sea", warn);
}

function listAt(value: unknown, path: string, fault: Fault): unknown[] {
  if (Array.isArray(value)) return value;
  throw fault(path, "expected a list in [ ]");
}

function readRing(ring: unknown, path: string, fault: Fault): Polygon[number] {
  const positions = listAt(ring, path, fault);
  const longitudes = new Float64Array(positions.length + 1);
  const latitudes = new Float64Array(positions.length + 1);
  for (const [index, position] of positions.entries()) {
    const [longitude, latitude] = Array.isArray(position) ? position : [];
    if (typeof longitude !== "number" || typeof latitude !== "number") {
      throw fault(`${path}[${index}]`, "expected [longitude, latitude] as two numbers");
    }
    // Reprojection leaves poles a rounding error past 90°.
    if (!(Math.abs(longitude) <= 540 && Math.abs(latitude) <= 90.000001)) {
      const seemsSwapped = Math.abs(longitude) <= 90 && Math.abs(latitude) <= 360;
      const remedy = seemsSwapped ? "if the latitude comes first, swap the two" : CONVERT;
      throw fault(
        `${path}[${index}]`,
        `[${longitude}, ${latitude}] is not [longitude, latitude] in degrees; ${remedy}`,
      );
    }
    [longitudes[index], latitudes[index]] = [longitude, latitude];
  }
  if (positions.length < 3) throw fault(path, `a ring needs 3 corners, and this has ${positions.length}`);
  [longitudes[positions.length], latitudes[positions.length]] = [longitudes[0], latitudes[0]];
  // A step from 180 to -180 crosses the antimeridian in a small ring, but follows a whole parallel in a polar cap or a
  // belt. The first meaning is tried first.
  const unbroken = unwrap(longitudes, true) ?? unwrap(longitudes, false);
  if (!unbroken) throw fault(path, "the ring circles a pole or has a side over 180° long; add corners along that side");
  return { longitudeDegrees: unbroken, latitudeDegrees: latitudes };
}

/** Longitudes with each side taken the short way. Undefined if the ring then fails to close, or collapses. */
function unwrap(longitudes: Float64Array, unwrapWholeTurns: boolean): Float64Array | undefined {
  const unbroken = longitudes.slice();
  let turns = 0;
  for (let index = 1; index < longitudes.length; index++) {
    const step = longitudes[index] - longitudes[index - 1];
    const isWholeTurn = Math.abs(longitudeNear(step, 0)) < 1e-6;
    if (Math.abs(step) > 180 && (unwrapWholeTurns || !isWholeTurn)) turns -= Math.round(step / 360);
    unbroken[index] += 360 * turns;
  }
  const collapsed = unwrapWholeTurns && unbroken.every((longitude) => Math.abs(longitude - unbroken[0]) < 1e-6);
  return turns === 0 && !collapsed ? unbroken : undefined;
}
