import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { loadFeatures } from "../../src/io/loaders/outlines.js";
import { zipOf } from "../support/archives.js";
import { readWhole } from "../support/products.js";
import { scratchFolder } from "../support/scratch.js";

const folder = scratchFolder();

function saved(bytes) {
  writeFileSync(join(folder, "lake"), bytes);
  return join(folder, "lake");
}

async function load(bytes) {
  const warnings = [];
  const [{ polygons, properties }] = await loadFeatures(saved(bytes), (message) => warnings.push(message));
  const [[{ longitudeDegrees, latitudeDegrees }]] = polygons;
  return { name: properties.name, corner: [longitudeDegrees[0], latitudeDegrees[0]], warnings };
}

/** A shapefile of one small clockwise triangle, whose first corner is given. */
function shpOf(x, y) {
  const bytes = Buffer.alloc(220);
  for (const [offset, value] of Object.entries({ 0: 9994, 24: 110, 100: 1, 104: 56 }))
    bytes.writeInt32BE(value, +offset);
  for (const [offset, value] of Object.entries({ 28: 1000, 32: 5, 108: 5, 144: 1, 148: 4 }))
    bytes.writeInt32LE(value, +offset);
  for (const [index, value] of [x, y, x, y + 1, x + 1, y, x, y].entries()) bytes.writeDoubleLE(value, 156 + 8 * index);
  return bytes;
}

/** A table of one record, with the field `name`. */
function dbfOf(nameHex, language) {
  const bytes = Buffer.concat([Buffer.alloc(65), Buffer.alloc(21, " ")]);
  for (const [offset, value] of Object.entries({ 0: 3, 4: 1, 8: 65, 10: 21, 29: language, 43: 67, 48: 20, 64: 13 }))
    bytes[offset] = value;
  bytes.write("name", 32);
  bytes.write(nameHex, 66, "hex");
  return bytes;
}

test.each([
  ["琵琶湖", "94fa94698cce", 19],
  ["太湖", "ccabbafe", 122],
  ["Müritz", "4d817269747a", 2],
  ["Tisza-tó", "5469737a612d74a2", 100],
  ["Œuf", "8c7566", 3],
  ["Ильмень", "c8ebfcece5edfc", 0, "ANSI 1251"],
  ["Léman", "4cc3a96d616e", 19],
])("%s is read in the language of its table", async (name, hex, language, cpg) => {
  const files = { "a.shp": shpOf(10, 50), "a.dbf": dbfOf(hex, language), ...(cpg && { "a.cpg": cpg }) };
  expect(await load(zipOf(files))).toMatchObject({ name, warnings: [] });
});

const geojson = (ring, more) =>
  JSON.stringify({
    type: "Feature",
    properties: { name: "L\xe9man" },
    geometry: { type: "Polygon", coordinates: [ring] },
    ...more,
  });
const triangle = (x, y) => [
  [x, y],
  [x + 1, y],
  [x, y + 1],
];

test.each([
  ["a shapefile", zipOf({ "a.shp": shpOf(10, 50), "a.dbf": dbfOf("4ce96d616e", 0) })],
  ["GeoJSON", Buffer.from(geojson(triangle(10, 50)), "latin1")],
])("%s in a code page that nothing states gets a warning", async (_, bytes) => {
  expect(await load(bytes)).toMatchObject({ name: "Léman", warnings: [expect.stringMatching(/not UTF-8/)] });
});

const geographic = (datum, figure, unit = 0.0174532925199433) =>
  `GEOGCS["G",DATUM["${datum}",SPHEROID["S",${figure}]],PRIMEM["Greenwich",0],UNIT["U",${unit}]]`;
const WGS84 = geographic("D_WGS_1984", "6378137,298.257223563");
const projected = (method, parameters) =>
  `PROJCS["P",${WGS84},PROJECTION["${method}"],${Object.entries(parameters).map(([name, value]) => `PARAMETER["${name}",${value}]`)},UNIT["Meter",1]]`;

test("a polar map puts its point where EPSG's worked example does", async () => {
  // Guidance Note 7-2 has 75° S, 120° E for the south pole. This is its mirror image.
  const prj = projected("Stereographic_North_Pole", { Central_Meridian: 70, Standard_Parallel_1: 71 });
  const { corner } = await load(zipOf({ "a.shp": shpOf(1_255_380.79, -1_053_389.56), "a.prj": prj }));
  expect(corner).toEqual([expect.closeTo(120, 6), expect.closeTo(75, 6)]);
});

test.each([
  [projected("Fuller", { Option: 0 }), /\.prj has "Fuller", which is not a known projection/],
  [projected("Transverse_Mercator", { XY_Plane_Rotation: 30 }), /\.prj has the parameter "XY_Plane_Rotation"/],
  [geographic("D_Island_1950", "6378388,297"), /\.prj has the datum "D_Island_1950"/],
  [geographic("D_NTF", "6378249.2,293.466", Math.PI / 200), /\.prj has angles that are not in degrees/],
])("a projection that is not understood is refused: %#", (prj, message) =>
  expect(load(zipOf({ "a.shp": shpOf(10, 50), "a.prj": prj }))).rejects.toThrow(message),
);

test("GeoJSON that names another system is refused", async () => {
  const inSystem = (name) => load(geojson(triangle(10, 50), { crs: { type: "name", properties: { name } } }));
  await expect(inSystem("urn:ogc:def:crs:EPSG::4807")).rejects.toThrow(
    /crs: .* is not longitude and latitude on WGS84/,
  );
  expect((await inSystem("urn:ogc:def:crs:OGC:1.3:CRS84")).corner).toEqual([10, 50]);
});

test("a zip that is packed by Deflate64 is not called damaged", async () => {
  const bytes = zipOf({ "a.shp": shpOf(10, 50) });
  for (const offset of [8, bytes.indexOf("PK\x01\x02") + 10]) bytes[offset] = 9;
  await expect(load(bytes)).rejects.toThrow(/a\.shp: is packed by method 9, not deflate; unpack the archive first/);
});

test("when no sample is in an outline, the error says where each lies", async () => {
  const table = "time,lon,lat,height\n2020-01-01T00:00:00Z,10.2,50.1,5\n2020-01-01T00:00:01Z,10.3,50.2,5\n";
  const { error } = await readWhole(Buffer.from(table), { polygon: saved(geojson(triangle(50, 10))) });
  expect(error.message).toMatch(
    /longitudes 10.2 to 10.3 and latitudes 50.1 to 50.2, and the outlines lie at longitudes 50 to 51 and latitudes 10 to 11, .*latitude first/,
  );
});
