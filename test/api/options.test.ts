import { createWriteStream, existsSync } from "node:fs";
import { buffer } from "node:stream/consumers";
import { pipeline } from "node:stream/promises";
import { describe, expect, test } from "vitest";
import * as altistream from "../../src/index.js";
import { workspace } from "../support/command.js";
import { collect } from "../support/passes.js";

const { average, DataError, encode, ingest, plotTracks, readFiles, reference, run, runWaters, simulate } = altistream;
const { UsageError, water } = altistream;
const { path, read, write, files } = workspace();
const QUICK = { reference: "none", grid: false, threads: 1 };

const lakes = simulate({ lakes: 4, years: 0.3, missions: "jason-3", reference: "none" });
const outlines = lakes.outlines();
const [lake, otherLake] = outlines.features;
const input = path("lakes.pb");
await pipeline(lakes, encode(), createWriteStream(input));

function saved(name, geojson) {
  write(name, JSON.stringify(geojson));
  return path(name);
}
const lakePath = saved("lake.geojson", lake);
const heightsOf = async (passes) => (await collect(passes)).flatMap(({ heightMetres }) => [...heightMetres]);
const resultFiles = (folder) => ({
  ...files(folder),
  "pipeline.yaml": "",
  "report.html": "",
  "polygon-option.geojson": "",
});

describe("an outline as an object", () => {
  test("a geometry, a feature and a collection select what their file does", async () => {
    const expected = await heightsOf(readFiles(input, { polygon: lakePath }));
    expect(expected.length).toBeGreaterThan(0);
    expect(expected.length).toBeLessThan((await heightsOf(readFiles(input))).length);
    for (const polygon of [lake.geometry, lake, { type: "FeatureCollection", features: [lake] }])
      expect(await heightsOf(readFiles(input, { polygon }))).toEqual(expected);
  });

  test("water and the plots take it as they take its file", async () => {
    const found = (polygon) => pipeline(readFiles(input), water({ polygon, reference: "none" }), collect);
    expect(await found(lake)).toEqual(await found(lakePath));
    const drawn = (polygon) => pipeline(readFiles(input), plotTracks({ polygon }), buffer);
    expect(String(await drawn(lake))).toBe(String(await drawn(lakePath)));
  });

  test("changing it after the stage is made changes nothing", async () => {
    const polygon = structuredClone(lake);
    const passes = readFiles(input, { polygon });
    polygon.geometry = otherLake.geometry;
    expect(await heightsOf(passes)).toEqual(await heightsOf(readFiles(input, { polygon: lake })));
  });

  test("the result folder keeps it, so that its pipeline file repeats the run", async () => {
    await run(input, { ...QUICK, polygon: lakePath, out: path("from-file") });
    await run(input, { ...QUICK, polygon: lake, out: path("from-object") });
    expect(resultFiles("from-object")).toEqual(resultFiles("from-file"));
    expect(existsSync(path("from-file/polygon-option.geojson"))).toBe(false);
    expect(String(read("from-object/pipeline.yaml"))).toContain("\npolygon: polygon-option.geojson\n");
    await run(input, { config: path("from-object/pipeline.yaml"), out: path("from-object") });
    expect(resultFiles("from-object")).toEqual(resultFiles("from-file"));
    expect(JSON.parse(read("from-object/polygon-option.geojson"))).toEqual(lake);
  });

  test("runWaters gives the folders that the file gives, and runs again only for an outline that changed", async () => {
    const fromFile = await runWaters(input, {
      ...QUICK,
      waters: saved("lakes.json", outlines),
      out: path("many-file"),
    });
    const options = { ...QUICK, threads: 2, out: path("many") };
    expect(await runWaters(input, { ...options, waters: outlines })).toEqual(fromFile);
    for (const { folder } of fromFile.waters) expect(files(`many/${folder}`)).toEqual(files(`many-file/${folder}`));
    const changed = structuredClone(outlines);
    changed.features[0].geometry.coordinates[0][1][0] += 1e-4;
    expect((await runWaters(input, { ...options, waters: changed })).unchanged).toBe(3);
  });

  test("it counts in the fingerprints of named lakes, and each lake's folder keeps it", async () => {
    const rows = Array.from({ length: 60 }, (_, row) => {
      const time = new Date(Date.UTC(2020, 0, 1 + 10 * Math.floor(row / 10)) + 50 * (row % 10)).toISOString();
      return `Long,${time},30,${40 + 0.003 * (row % 10)},${100 + 0.01 * Math.sin(row * row)}\n`;
    });
    write("named.csv", `lake,time,lon,lat,height\n${rows.join("")}`);
    const upTo = (north) => ({
      type: "Polygon",
      coordinates: [
        [
          [29, 39],
          [31, 39],
          [30, north],
        ],
      ],
    });
    const again = async (polygon) =>
      (await runWaters(path("named.csv"), { ...QUICK, watersBy: "lake", polygon, out: path("named") })).unchanged;
    expect([await again(upTo(42)), await again(upTo(42)), await again(upTo(43))]).toEqual([0, 1, 0]);
    expect(JSON.parse(read("named/Long/outline.geojson"))).toEqual(upTo(43));
  });

  test("a store skips a file that it has read with the same outline, and no other", async () => {
    const skipped = async (polygon) =>
      (await ingest(path("store"), input, { reference: "none", polygon })).tallies.ingest.counts.filesSkipped ?? 0;
    expect([await skipped(lake), await skipped(structuredClone(lake)), await skipped(otherLake)]).toEqual([0, 1, 0]);
  });

  test("what is no GeoJSON is refused at once", () => {
    const cyclic = { type: "Feature" };
    cyclic.geometry = cyclic;
    for (const polygon of [{}, lake.geometry.coordinates, Promise.resolve(lake), cyclic, null, 5]) {
      expect(() => water({ polygon })).toThrow(UsageError);
      expect(() => water({ polygon })).toThrow(/^option polygon .{1,12}: expected a path, or GeoJSON/);
    }
  });

  test("a fault within it is named by its option and its place", async () => {
    const failure = await run(input, {
      polygon: {
        type: "Polygon",
        coordinates: [
          [
            [0, 0],
            [1, Number.NaN],
          ],
        ],
      },
    }).catch((error) => error);
    expect(failure).toBeInstanceOf(DataError);
    expect(failure.message).toMatch(/^option polygon: coordinates\[0\]\[1\]: expected \[longitude, latitude\]/);
    const options = { waters: outlines, out: path("none") };
    await expect(runWaters(input, { ...options, nameField: "title" })).rejects.toThrow("in option waters, which has");
    await expect(runWaters(input, { ...options, region: "0/1/-89/-88" })).rejects.toThrow(/^option waters: no outline/);
  });
});

describe("a region as an object", () => {
  test("a result's region gives that result again, and its pipeline file has it as text", async () => {
    const first = await run(input, { ...QUICK, polygon: lake });
    const second = await run(input, { ...QUICK, polygon: lake, region: first.region, out: path("region") });
    expect([second.region, second.levels]).toEqual([first.region, first.levels]);
    const { west, east, south, north } = first.region;
    expect(String(read("region/pipeline.yaml"))).toContain(`\nregion: ${west}/${east}/${south}/${north}\n`);
  });

  test.each([
    [-1, 1],
    [359, 1],
    [179, -179],
    [179, 181],
  ])("from %d° to %d° it is the same as its text", async (west, east) => {
    const { geoid } = await reference({ region: { west, east, south: 0, north: 1 }, spacing: 1 });
    expect(geoid.layout.columns).toBe(3);
    expect(geoid).toEqual((await reference({ region: `${west}/${east}/0/1`, spacing: 1 })).geoid);
  });

  test.each([
    [{ west: 0, east: 1, south: 2, north: 1 }, /^option region \{"west":0.*: south must be below north/],
    [{ west: 0, east: 361, south: 0, north: 1 }, /west and east must differ, by 360 at most/],
    [{ west: 0, east: 1, south: 0 }, /the numbers west, east, south and north/],
    [{ west: Number.NaN, east: 1, south: 0, north: 1 }, /the numbers west, east, south and north/],
    [[0, 1, 0, 1], /the numbers west, east, south and north/],
    [undefined, /^option region is required$/],
  ])("%j is refused", (region, message) => {
    expect(() => average({ region })).toThrow(UsageError);
    expect(() => average({ region })).toThrow(message);
  });
});
