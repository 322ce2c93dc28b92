import fc from "fast-check";
import { expect, test } from "vitest";
import { DataError } from "../../src/common/errors.js";
import { decodeGeojsonFeatures, polygonsOf } from "../../src/formats/outlines/geojson.js";
import { insidePolygons } from "../../src/geodesy/polygons.js";
import { box } from "../support/grids.js";
import { sourceOf } from "../support/passes.js";

const polygon = (...coordinates) => ({ type: "Polygon", coordinates });
const feature = (geometry) => ({ type: "Feature", properties: {}, geometry });
const insideBytes = async (bytes) => insidePolygons(polygonsOf(await decodeGeojsonFeatures(sourceOf(bytes))));
const insideOf = (json) => insideBytes(JSON.stringify(json));
const lake = polygon(box(30, 34, 42, 46), box(31, 32, 43, 44));

test.each([
  lake,
  feature(lake),
  { type: "MultiPolygon", coordinates: [[box(0, 1, 0, 1)], lake.coordinates] },
  { type: "GeometryCollection", geometries: [lake] },
  { type: "FeatureCollection", features: [null, { type: "Point", coordinates: [1, 2] }, lake, lake].map(feature) },
])("a $type holds its water and its shores, and not its island", async (json) => {
  const inside = await insideOf(json);
  for (const [x, y] of [
    [33, 45],
    [30.5, 43],
    [30, 42],
    [34, 44],
    [32, 46],
    [31, 43.5],
  ])
    expect(inside(x, y)).toBe(true);
  for (const [x, y] of [
    [31.5, 43.5],
    [29.99, 43],
    [35, 46],
    [33, 46.01],
  ])
    expect(inside(x, y)).toBe(false);
});

test.each([
  ["jumps", polygon(box(170, -170, -5, 5), box(-178, -176, -1, 1))],
  ["runs on", polygon(box(170, 190, -5, 5), box(182, 184, -1, 1))],
  [
    "is split",
    { type: "MultiPolygon", coordinates: [[box(170, 180, -5, 5)], [box(-180, -170, -5, 5), box(-178, -176, -1, 1)]] },
  ],
])("a polygon that %s at 180° holds both sides of it", async (_, json) => {
  const inside = await insideOf(json);
  expect([175, 180, -180, -175, 185].map((x) => inside(x, 0))).toEqual(Array(5).fill(true));
  expect([0, 169, -169, 183, -177].map((x) => inside(x, 0))).toEqual(Array(5).fill(false));
});

test("a belt from -180° to 180° goes round the Earth", async () => {
  const inside = await insideOf(polygon(box(-180, 180, 60, 90)));
  expect([inside(0, 70), inside(300, 70), inside(0, 50)]).toEqual([true, true, false]);
});

test("a shoreline of 50,000 corners agrees with the curve that it samples", async () => {
  const radius = (angle) => 2 + 0.5 * Math.sin(40 * angle);
  const ring = Array.from({ length: 50_000 }, (_, corner) => {
    const angle = (2 * Math.PI * corner) / 50_000;
    return [radius(angle) * Math.cos(angle), 43 + radius(angle) * Math.sin(angle)];
  });
  const inside = await insideOf(polygon(ring));
  const place = fc.integer({ min: -3000, max: 3000 }).map((thousandths) => thousandths / 1000);
  const agrees = fc.property(place, place, (x, y) => {
    const beyond = Math.hypot(x, y) - radius(Math.atan2(y, x));
    return Math.abs(beyond) < 1e-4 || inside(x + 360, 43 + y) === beyond < 0;
  });
  fc.assert(agrees, { seed: 1, numRuns: 3000 });
});

test("UTF-16 with a byte-order mark is read", async () => {
  expect((await insideBytes(Buffer.from(`\uFEFF${JSON.stringify(lake)}\r\n`, "utf16le")))(33, 45)).toBe(true);
});

test.each([
  [/only LineString/, { type: "LineString", coordinates: box(0, 1, 0, 1) }],
  [/geometry.coordinates\[0\]\[0\]: \[500000, 4000000\] is not/, feature(polygon(box(5e5, 6e5, 4e6, 5e6)))],
  [
    /needs 3 corners/,
    polygon([
      [0, 0],
      [1, 1],
    ]),
  ],
  [/two numbers/, { type: "Polygon", coordinates: box(0, 1, 0, 1) }],
  [
    /circles a pole/,
    polygon([
      [0, 80],
      [120, 80],
      [-120, 80],
    ]),
  ],
  [/"Topology" is not a GeoJSON type/, { type: "Topology" }],
  [/is not GeoJSON/, [1, 2]],
])("a file without a usable polygon says why: %s", async (message, json) => {
  await expect(insideOf(json)).rejects.toThrow(message);
});

test("a cut file is refused, and a changed one never crashes", async () => {
  const bytes = Buffer.from(JSON.stringify(feature(lake)));
  const damaged = fc.asyncProperty(fc.nat(bytes.length - 1), fc.nat(255), async (offset, byte) => {
    await expect(insideBytes(bytes.subarray(0, offset))).rejects.toThrow(DataError);
    await insideBytes(Buffer.from(bytes).fill(byte, offset, offset + 1)).then(
      (inside) => expect(inside(33, 45)).toBeTypeOf("boolean"),
      (error) => expect(error).toBeInstanceOf(DataError),
    );
  });
  await fc.assert(damaged, { seed: 2, numRuns: 300 });
});
