import { beforeAll, expect, test } from "vitest";
import { loadWaters } from "../../src/chain/waters/water-bodies.js";
import { insidePolygons } from "../../src/geodesy/polygons.js";
import { loadPolygons } from "../../src/io/loaders/outlines.js";
import { workspace } from "../support/command.js";
import { shared } from "../support/shared.js";

const { shell, write, read, path } = workspace();
const ring = (...corners) => [...corners, corners[0]].map(([east, north]) => [33 + east / 100, 39 + north / 100]);
const square = (west, south, size) =>
  ring([west, south], [west + size, south], [west + size, south + size], [west, south + size]);

// The island of the large part lies within the bounding box of the small part, which curls around the large one's corner.
const LARGE = [ring([0, 0], [30, 0], [30, 40], [20, 40], [20, 10], [0, 10]), square(1, 1, 2)];
const CURLED = [ring([-2, -2], [8, -2], [8, -1], [-1, -1], [-1, 8], [-2, 8])];
const WIDE = [ring([-5, -5], [35, -5], [35, 45], [-5, 45]), ring([-4, -4], [34, -4], [34, 44], [-4, 44])];
const NESTED = [square(-3.5, -3.5, 1)];

beforeAll(async () => {
  const features = [
    ["Озеро", [LARGE, CURLED, WIDE, NESTED]],
    ["Two", [[square(100, 0, 5)]]],
  ].map(([name, coordinates]) => ({
    type: "Feature",
    properties: { name },
    geometry: { type: "MultiPolygon", coordinates },
  }));
  write("lakes.geojson", JSON.stringify({ type: "FeatureCollection", features }));
  await shell(`ogr2ogr plain.shp lakes.geojson -lco ENCODING=UTF-8 && rm plain.cpg
    ogr2ogr utm.shp lakes.geojson -t_srs EPSG:32636 -lco ENCODING=CP1251 -dim XYZ
    mkdir inner && cp utm.* inner && zip -qr utm.zip inner`);
});

test.each(["plain.shp", "utm.shp", "utm.zip"])("GDAL's %s has the names and the areas of its source", async (name) => {
  expect((await loadWaters({ waters: path(name) })).map((water) => water.name)).toEqual(["Озеро", "Two"]);
  const [ours, source] = [await loadPolygons(path(name)), await loadPolygons(path("lakes.geojson"))].map(
    insidePolygons,
  );
  const points = Array.from({ length: 3600 }, (_, at) => [
    32.9375 + (at % 60) / 100,
    38.9375 + Math.floor(at / 60) / 100,
  ]);
  expect(points.filter((point) => source(...point)).length).toBeGreaterThan(600);
  expect(points.filter((point) => ours(...point) !== source(...point))).toEqual([]);
});

test.each([
  ["cp utm.shp a.shp", "a.shp", /is not \[longitude, latitude\] in degrees/],
  ["cp plain.shp b.shp; echo 'LOCAL_CS[\"site\"' > b.prj", "b.shp", /not a known projection/],
  ["head -c 300 plain.shp > c.shp", "c.shp", /cut short/],
  ["cp plain.shp d.shp; head -c 90 plain.dbf > d.dbf", "d.shp", /\.dbf is cut short/],
  ["head -c 500 utm.zip > e.zip", "e.zip", /cut or damaged/],
  ["zip -q f.zip lakes.geojson", "f.zip", /holds no \.shp/],
])("damage is refused: %s", async (script, name, message) => {
  await shell(script);
  await expect(loadPolygons(path(name))).rejects.toThrow(message);
});

test("an archive that would unpack to too much is refused unread", async () => {
  const bytes = read("utm.zip");
  bytes.writeUInt32LE(2 ** 30, bytes.lastIndexOf("inner/utm.shp") - 46 + 24);
  write("large.zip", bytes);
  await expect(loadPolygons(path("large.zip"))).rejects.toThrow(/over 256 MiB unzipped/);
});

test("SWOT's lake file has the features and polygons that GDAL finds", async () => {
  const archive = shared("data/more-products/swot-lakesp.zip");
  await shell(`ogr2ogr swot.geojson /vsizip/${archive}`);
  const [ours, theirs] = [await loadWaters({ waters: archive }), await loadWaters({ waters: path("swot.geojson") })];
  const described = ({ name, outline }) => [name, outline.map((rings) => rings.length).sort()];
  expect(ours.map(described)).toEqual(theirs.map(described));
  expect(ours.length).toBe(723);
});
