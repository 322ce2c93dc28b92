import { beforeAll, expect, test } from "vitest";
import { loadPolygons } from "../../src/io/loaders/outlines.js";
import { workspace } from "../support/command.js";
import { python } from "../support/shared.js";

const { path, read, write } = workspace();

/** A system, and a longitude and a latitude where it is used. */
const parse = (text) => text.split(/;\s*/).map((item) => item.split(" "));
const MODERN = parse(`32636 33 39; 32719 -69 -16; 3857 33 60; 3395 33 60; 3994 170 -44; 3413 -50 67; 3995 60 75;
  3031 100 -72; 3976 20 -70; 5041 30 85; 2053 29 -26; 3035 25 62; 3571 -150 65; 5070 -112 41; 3577 137 -28; 3978 -110 60;
  2154 6 46; 2263 -73.5 40.8; 3067 28 62; 2193 176 -39; 4527 117 31; 6933 33 -2; 3078 -85 45; 5880 -50 -10; 8857 33 -2;
  4269 -90 45; ESRI:54009 33 45; ESRI:54008 33 45; ESRI:54030 33 45; ESRI:102005 -90 45; ESRI:102016 30 70`);
const OLD = parse(`27700 -3 54; 28992 5.4 52.7; 2056 8.5 47; 31467 9.3 48.6; 27572 2 47; 5514 15 49.5; 23031 2 41;
  26715 -93 42; 28406 33 58; 4301 136 35; 21037 37 -1; 23700 18 47; 27200 175 -39; 2100 22 39; 31287 14 47.5`);
const REFUSED = parse("4807 2 47; 2065 15 49.5; 4087 33 45; 29701 47 -19; ESRI:54012 33 45");

const fileOf = (system, ending) => `${system.replace(":", "")}.${ending}`;

// These are the calls that ogr2ogr makes, in one process. GDAL converts each shapefile back by the .prj that it wrote.
const SCRIPT = `
import json, sys
from osgeo import gdal, osr
gdal.UseExceptions()
gdal.PushErrorHandler("CPLQuietErrorHandler")
for system, lon, lat in json.load(sys.stdin):
    stem, x, y = system.replace(":", ""), float(lon), float(lat)
    code = system if ":" in system else "EPSG:" + system
    source = json.dumps({"type": "Polygon", "coordinates": [[[x, y], [x, y + 0.1], [x + 0.1, y], [x, y]]]})
    gdal.VectorTranslate(stem + ".shp", source, options="-t_srs " + code)
    gdal.VectorTranslate(stem + ".json", stem + ".shp", options="-f GeoJSON -t_srs EPSG:4326")
    reference = osr.SpatialReference()
    reference.SetFromUserInput(code)
    for form in ("WKT1", "WKT2"):
        text = reference.ExportToWkt(["FORMAT=" + form]) or open(stem + ".prj").read()
        open(stem + "." + form, "w").write(text)`;

beforeAll(() => {
  python(["-c", SCRIPT], { cwd: path("."), input: JSON.stringify([...MODERN, ...OLD, ...REFUSED]) });
}, 180_000);

/** The farthest that one of our corners lies from the nearest of GDAL's. */
async function missMetres(system) {
  const [[{ longitudeDegrees, latitudeDegrees }]] = await loadPolygons(path(fileOf(system, "shp")));
  const [theirs] = JSON.parse(read(fileOf(system, "json"))).features[0].geometry.coordinates;
  const misses = Array.from(latitudeDegrees, (latitude, corner) => {
    const east = (longitude) => (longitude - longitudeDegrees[corner]) * Math.cos((latitude * Math.PI) / 180);
    return Math.min(...theirs.map(([x, y]) => 111_200 * Math.hypot(east(x), y - latitude)));
  });
  return Math.max(...misses);
}

// GDAL chooses among the regional shifts of an old datum, where we have one for its whole area.
test.each([...MODERN.map(([system]) => [system, 3]), ...OLD.map(([system]) => [system, 20])])(
  "%s is within %d m of ogr2ogr, and in GDAL's other spellings it is that or refused",
  async (system, mostMetres) => {
    expect(await missMetres(system)).toBeLessThan(mostMetres);
    for (const form of ["WKT1", "WKT2"]) {
      write(fileOf(system, "prj"), read(fileOf(system, form)));
      await missMetres(system).then(
        (metres) => expect(metres).toBeLessThan(mostMetres),
        (error) => expect(error.message).toMatch(/its \.prj has .* not a known projection/),
      );
    }
  },
);

test.each(REFUSED)("%s is refused for its .prj", (system) =>
  expect(missMetres(system)).rejects.toThrow(/its \.prj has .*ogr2ogr -t_srs EPSG:4326/),
);
