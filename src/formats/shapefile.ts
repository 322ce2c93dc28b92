/* shpjs parses the files and undoes the projection. It passes over much damage in silence, so that is checked here. */
import { isUtf8 } from "node:buffer";
import * as shpjs from "shpjs";
import { DataError, messageOf, quoted } from "../common/errors.js";
import { boundsOf, type Polygon, polygonFinder } from "../geodesy/polygons.js";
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
const DBF_HEADER_BYTES = 32;
const DELETED_RECORD = "*".charCodeAt(0);

/** The encodings of the language codes in a .dbf header, for the commonest that are not Western European. */
const LANGUAGE_ENCODINGS: Record<number, string> = {
  77: "gbk",
  101: "ibm866",
  200: "windows-1250",
  201: "windows-1251",
  202: "windows-1254",
  203: "windows-1253",
};

/** The code pages whose names are not `windows-N`. */
const CODE_PAGES: Record<string, string> = { 866: "ibm866", 932: "shift_jis", 936: "gbk", 950: "big5", 65001: "utf-8" };

/** The features of the shapefiles, one file after another. `name` is that of the archive, or of the only file. */
export function decodeShapefiles(shapefiles: Shapefile[], name: string): Feature[] {
  const features = shapefiles.flatMap((shapefile) => {
    const shapes = shapesOf(shapefile);
    const records = recordsOf(shapefile, shapes.length);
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
  const projection = prj?.toString().trim() || undefined;
  const parse = (text?: string) => {
    try {
      return shpjs.parseShp(shp, text);
    } catch (error) {
      throw new DataError(`${name}: is damaged, or its projection is not known (${messageOf(error)})`);
    }
  };
  const shapes = parse(projection);
  // shpjs leaves the coordinates as they are if it cannot read the projection.
  const firstBox = (found: typeof shapes): string => String(found.find((shape) => shape?.bbox)?.bbox);
  const isProjected = projection !== undefined && !/^GEO(GCS|GCRS|DCRS)/i.test(projection);
  if (isProjected && shapes.some((shape) => shape?.bbox) && firstBox(shapes) === firstBox(parse())) {
    throw new DataError(
      `${name}: its .prj, ${quoted(projection)}, is not a known projection; convert it with ogr2ogr -t_srs EPSG:4326`,
    );
  }
  return shapes;
}

/** The properties of each shape, or null for one that was deleted. */
function recordsOf({ name, dbf, cpg }: Shapefile, shapes: number): (object | null)[] | undefined {
  if (!dbf) return undefined;
  const cutShort = new DataError(`${name}: its .dbf is cut short or damaged; fetch it again`);
  if (dbf.length <= DBF_HEADER_BYTES) throw cutShort;
  const [count, headerBytes, recordBytes] = [dbf.readUInt32LE(4), dbf.readUInt16LE(8), dbf.readUInt16LE(10)];
  if (count !== shapes)
    throw new DataError(
      `${name}: has ${shapes} shapes, and its .dbf has ${count} records; they do not belong together`,
    );
  if (dbf.length < headerBytes + count * recordBytes) throw cutShort;
  const encoding = encodingOf(cpg, dbf[29], dbf.subarray(headerBytes));
  try {
    return shpjs
      .parseDbf(dbf, Buffer.from(encoding))
      .map((record, index) => (dbf[headerBytes + index * recordBytes] === DELETED_RECORD ? null : record));
  } catch {
    throw cutShort;
  }
}

/** What the .cpg says. Without one, it is UTF-8 if the records are valid as that, and otherwise the header's language. */
function encodingOf(cpg: Buffer | undefined, language: number, records: Buffer): string {
  const stated = cpg?.toString().trim() ?? "";
  const [, page] = /^(?:ANSI|OEM|CP)?[ -]?(\d+)$/i.exec(stated) ?? [];
  const label = page ? (CODE_PAGES[page] ?? page.replace(/^8859/, "iso-8859-").replace(/^\d/, "windows-$&")) : stated;
  try {
    return new TextDecoder(label).encoding;
  } catch {
    return isUtf8(records) ? "utf-8" : (LANGUAGE_ENCODINGS[language] ?? "windows-1252");
  }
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
