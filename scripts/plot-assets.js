// Makes what the plots need at run time: the land, in the form that src/plot/land.ts reads, and the font of PNG text.
import { copyFileSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { feature } from "topojson-client";

/** Coastlines are stored to 0.001°, about 100 m, which is finer than the 1:10 million source. */
const UNITS_PER_DEGREE = 1000;

mkdirSync("dist/assets/fonts", { recursive: true });
for (const script of ["latin", "latin-ext", "greek", "cyrillic"]) {
  for (const weight of [400, 700]) {
    const name = `arimo-${script}-${weight}-normal.woff2`;
    copyFileSync(`node_modules/@fontsource/arimo/files/${name}`, `dist/assets/fonts/${name}`);
  }
}
copyFileSync("node_modules/@fontsource/arimo/LICENSE", "dist/assets/fonts/LICENSE");

const atlas = JSON.parse(readFileSync("node_modules/world-atlas/land-10m.json", "utf8"));
const rings = feature(atlas, atlas.objects.land).features.flatMap(({ geometry }) => geometry.coordinates.flat());
const numbers = rings.map(unwrapped).flatMap((ring) => {
  const units = ring.flat().map((degrees) => Math.round(degrees * UNITS_PER_DEGREE));
  return [ring.length, ...units.map((value, index) => value - (units[index - 2] ?? 0))];
});
const bytes = Buffer.alloc(4 * numbers.length);
for (const [index, value] of numbers.entries()) bytes.writeInt32LE(value, 4 * index);
writeFileSync("dist/assets/land.bin.gz", gzipSync(bytes));

/** Unwraps a ring's longitudes so that it has no jump at 180°, and closes Antarctica by way of the pole. */
function unwrapped(ring) {
  let before = ring[0][0];
  const points = ring.map(([longitude, latitude]) => {
    before = longitude - 360 * Math.round((longitude - before) / 360);
    return [before, latitude];
  });
  const [start] = points[0];
  return Math.abs(before - start) < 180 ? points : [...points, [before, -90], [start, -90]];
}
