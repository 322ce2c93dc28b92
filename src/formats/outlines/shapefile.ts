/* shpjs parses the shapes and undoes the projection. It passes over much damage in silence, so that is checked here. */
import * as shpjs from "shpjs";
import { DataError, messageOf } from "../../common/errors.js";
import { boundsOf, type Polygon, polygonFinder } from "../../geodesy/polygons.js";
import { DELETED, readDbaseLayout } from "../dbase/layout.js";
import { decodePrj } from "../prj/decode.js";
import type { Warn } from "../text/json.js";
import { type Feature, featuresOf } from "./geojson.js";

/** The files of one shapefile, by extension: the shapes, their properties, the projection and the properties' encoding. */
export interface Shapefile {
  name: string;
  shp: Buffer;
  dbf?: Buffer;
  prj?: Buffer;
  cpg?: Buffer;
}

const SHP_HEADER_BYTES = 100;

/** The features of the shapefiles, one file after another. `name` is that of the archive, or of the only file. */
export function decodeShapefiles(shapefiles: Shapefile[], name: string, warn: Warn): Feature[] {
  const features = shapefiles.flatMap((shapefile) => {
    const shapes = shapesOf(shapefile);
    const records = recordsOf(shapefile, shapes.length, warn);
    return shapes.flatMap((geometry, index) =>
      records?.[index] === null ? [] : { type: "Feature", geometry, properties: records?.[index] },
    );
  });
  return featuresOf({ type: "FeatureCollection", features }, name).map((feature) => ({
    ...feature,
    polygons: withHolesInPlace(feature.polygons),
  }));
}

function shapesOf({ name, shp, prj }: Shapefile): unknown[] {
  if (shp.length < SHP_HEADER_BYTES || shp.length < 2 * shp.readUInt32BE(24))
    throw new DataError(`${name}: is cut short, at ${shp.length} bytes; fetch it again`);
  // The zero bytes of UTF-16 are passed over, and a byte-order mark with them.
  const text = prj?.toString("latin1").replaceAll("\0", "").replace(/^\W+/, "").trim();
  const projection = text ? decodePrj(text, name) : undefined;
  try {
    return shpjs.parseShp(shp, projection);
  } catch (error) {
    throw new DataError(
      `${name}: is damaged, or its shapes lie outside the projection of its .prj (${messageOf(error)})`,
    );
  }
}

/** The properties of each shape, or null for one that was deleted. */
function recordsOf({ name, dbf, cpg }: Shapefile, shapes: number, warn: Warn): (object | null)[] | undefined {
  if (!dbf) return undefined;
  const layout = readDbaseLayout(`${name}: its .dbf`, dbf, warn, cpg?.toString().trim());
  const { names, types, headerBytes, recordBytes, recordCount } = layout;
  if (recordCount !== shapes)
    throw new DataError(
      `${name}: has ${shapes} shapes, and its .dbf has ${recordCount} records; they do not belong together`,
    );
  if (dbf.length < headerBytes + recordCount * recordBytes)
    throw new DataError(`${name}: its .dbf is cut short or damaged; fetch it again`);
  return Array.from({ length: recordCount }, (_, record) => {
    const offset = headerBytes + record * recordBytes;
    if (dbf[offset] === DELETED) return null;
    const values = layout
      .cellsAt(dbf, offset)
      .map((cell, field) => ("NF".includes(types[field]) ? Number.parseFloat(cell) : cell));
    return Object.fromEntries(names.map((field, index) => [field, values[index]]));
  });
}

/**
 * Gives each hole to the smallest outline that holds it. A shapefile does not say which that is, and shpjs goes by
 * bounding boxes, which is wrong where one part of a lake curls around another.
 */
function withHolesInPlace(polygons: Polygon[]): Polygon[] {
  if (polygons.length < 2 || polygons.every((rings) => rings.length === 1)) return polygons;
  const placed = polygons.map(([outline]) => [outline]);
  const outlinesAt = polygonFinder(polygons.map(([outline]) => [outline]));
  const widths = placed.map((polygon) => boundsOf([polygon])).map(({ west, east }) => east - west);
  for (const [given, [, ...holes]] of polygons.entries()) {
    for (const hole of holes) {
      // Rings may touch at a corner, so the middle of a side is tested.
      const [longitude, latitude] = [hole.longitudeDegrees, hole.latitudeDegrees].map(([from, to]) => (from + to) / 2);
      const [smallest = given] = outlinesAt(longitude, latitude).sort((one, other) => widths[one] - widths[other]);
      placed[smallest].push(hole);
    }
  }
  return placed;
}
