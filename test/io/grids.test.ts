import { gzipSync } from "node:zlib";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { DataError, UsageError } from "../../src/common/errors.js";
import { Tally } from "../../src/common/tally.js";
import { encodeGridNetcdf } from "../../src/formats/netcdf/grid.js";
import { surfaceOn } from "../../src/geodesy/grid-surface.js";
import { loadGrid } from "../../src/io/grids/grids.js";
import * as references from "../../src/io/grids/reference.js";
import { tiledNodes } from "../../src/io/grids/tiles.js";
import { ScratchFile } from "../../src/io/spill/scratch.js";
import { gridLayout } from "../../src/model/grid.js";
import { gtxGrid, netcdfGrid, saved, steps, tiffGrid } from "../support/grids.js";

const [east, north] = [steps(26, 34, 0.25), steps(40, 46, 0.25)];
const layout = gridLayout({ west: 26, east: 34, south: 40, north: 46 }, 0.25);
/** Exact in single precision at the nodes, and changed by any flip or shift. */
const saddle = (longitude, latitude) => (longitude - 29) * (latitude - 42) + longitude / 4;
const radians = (degrees) => (degrees * Math.PI) / 180;
const withHole = (fill) => (longitude, latitude) =>
  longitude === 30 && latitude === 43 ? fill : saddle(longitude, latitude);
const loadReference = (options, needs) => references.loadReference(options, new Tally(), needs);
const geoidOf = async (bytes) => (await loadReference({ reference: saved(bytes) })).geoidAt;

const FORMATS = {
  netCDF: netcdfGrid(east, north, saddle),
  GTX: gtxGrid(east, north, saddle),
  GeoTIFF: tiffGrid(east, north, saddle),
};

describe("grid files", () => {
  test.each(
    Object.entries({
      ...FORMATS,
      "gzipped GTX": gzipSync(FORMATS.GTX),
      "GeoTIFF whose pixels are points": tiffGrid(east, north, saddle, { point: true }),
      "netCDF from the north": netcdfGrid(east, north.toReversed(), saddle),
      "netCDF from the east": netcdfGrid(east.toReversed(), north, saddle),
      "netCDF by columns from the north-east": netcdfGrid(east.toReversed(), north.toReversed(), saddle, {
        transposed: true,
      }),
      "netCDF with axes known by their units": netcdfGrid(east, north, saddle, {
        x: "i",
        y: "j",
        xAttributes: { units: "degrees_east" },
        transposed: true,
      }),
      "netCDF with unnamed axes": netcdfGrid(east, north, saddle, { x: "i", y: "j" }),
      "netCDF with one time": netcdfGrid(east, north, saddle, { times: 1 }),
      "packed netCDF in centimetres": netcdfGrid(east, north, (x, y) => (100 * saddle(x, y) - 7) / 0.25, {
        attributes: { units: "cm", scale_factor: 0.25, add_offset: 7 },
      }),
    }),
  )("%s gives the surface that was written", async (_, bytes) => {
    const grid = await loadGrid(saved(bytes));
    expect(grid.layout).toEqual(layout);
    expect([...grid.values]).toEqual([...surfaceOn(layout, saddle)].map((value) => expect.closeTo(value, 12)));
  });

  test.each([
    ["netCDF", netcdfGrid(east, north, withHole(-999), { attributes: { _FillValue: -999 } })],
    ["GTX", gtxGrid(east, north, withHole(-88.8888))],
    ["GeoTIFF", tiffGrid(east, north, withHole(-999.9), { GDAL_NODATA: "-999.9\0" })],
  ])("a missing node of %s is NaN", async (_, bytes) => {
    expect((await loadGrid(saved(bytes))).values).toEqual(surfaceOn(layout, withHole(Number.NaN)));
  });

  test("our own grid comes back with its errors", async () => {
    const grid = { layout, values: surfaceOn(layout, withHole(Number.NaN)), errors: surfaceOn(layout, (x) => x / 100) };
    expect(await loadGrid(saved(Buffer.concat([...encodeGridNetcdf(grid, "geoid", {})])))).toEqual(grid);
  });

  test("one of several variables must be named", async () => {
    const path = saved(netcdfGrid(east, north, saddle, { others: ["depth"] }));
    await expect(loadGrid(path)).rejects.toThrow(/holds "z", "depth"; choose one, as in '.*\?z'/);
    await expect(loadGrid(`${path}?dpth`)).rejects.toThrow(/has no grid "dpth"/);
    expect((await loadGrid(`${path}?depth`)).values[0]).toBe(-saddle(26, 40));
  });

  test.each([
    [0, 360],
    [0, 358],
    [-180, 180],
  ])("a window and a surface cross the seam of a global grid from %d to %d", async (first, last) => {
    const wave = (longitude, latitude) => Math.sin(radians(longitude + 20)) * Math.cos(radians(latitude));
    const bytes = netcdfGrid(steps(first, last, 2), steps(-90, 90, 2), wave);
    for (const west of [-10, 170, 350]) {
      const region = { west, east: west + 20, south: -4, north: 8 };
      const grid = await loadGrid(saved(bytes), region);
      expect(grid.layout).toEqual(gridLayout(region, 2));
      expect([...grid.values]).toEqual([...surfaceOn(grid.layout, wave)].map((value) => expect.closeTo(value, 12)));
    }
    const at = await geoidOf(bytes);
    for (const longitude of [-180, -179.3, -0.7, -1e-9, 0.4, 179.5, 359.1, 360])
      expect(at(longitude, 31.3)).toBeCloseTo(wave(longitude, 31.3), 6);
  });

  test("a regional grid may jump at 180°, and answers in either convention", async () => {
    const longitudes = steps(170, 190, 1).map((longitude) => (longitude > 180 ? longitude - 360 : longitude));
    const at = await geoidOf(netcdfGrid(longitudes, north, (longitude) => ((longitude + 360) % 360) / 64));
    expect([at(-175.5, 42), at(184.5, 42), at(0, 42)]).toEqual([
      expect.closeTo(184.5 / 64, 9),
      expect.closeTo(184.5 / 64, 9),
      Number.NaN,
    ]);
  });

  test.each([
    [/"lat": the nodes are not evenly spaced \(node 2/, netcdfGrid(east, Float64Array.of(40, 41, 43), saddle)],
    [/"time" 3.*cut out one layer/, netcdfGrid(east, north, saddle, { times: 3 })],
    [/is projected/, netcdfGrid(east, north, saddle, { x: "x", y: "y", xAttributes: { units: "km" } })],
    [/is projected/, tiffGrid(east, north, saddle, { GTModelTypeGeoKey: 1, ProjectedCSTypeGeoKey: 32636 })],
    [/are not degrees/, netcdfGrid(steps(5e5, 6e5, 5e4), north, saddle)],
    [/is not a grid in a known format/, Buffer.alloc(100)],
  ])("a file that is no usable grid says why: %s", async (message, bytes) => {
    await expect(loadGrid(saved(bytes))).rejects.toThrow(message);
  });

  test("a region off the grid is an error that gives both", async () => {
    await expect(loadGrid(saved(FORMATS.GTX), { west: 50, east: 52, south: 40, north: 42 })).rejects.toThrow(
      /covers 26\/34\/40\/46.*50\/52\/40\/42/,
    );
  });

  describe.each(Object.entries(FORMATS))("damaged %s", (_, bytes) => {
    test("is refused wherever it is cut", async () => {
      const cut = fc.asyncProperty(fc.nat(bytes.length - 1), async (length) => {
        await expect(loadReference({ reference: saved(bytes.subarray(0, length)) })).rejects.toThrow(DataError);
      });
      await fc.assert(cut, { seed: 1, numRuns: 60 });
    });

    test("is read or refused, and never crashes, when bytes change", async () => {
      const changes = fc.array(fc.tuple(fc.nat(400), fc.nat(255)), { minLength: 1, maxLength: 3 });
      const changed = fc.asyncProperty(changes, async (list) => {
        const copy = Buffer.from(bytes);
        for (const [offset, byte] of list) copy[offset] = byte;
        await loadGrid(saved(copy)).then(
          (grid) => expect(grid.values).toHaveLength(grid.layout.columns * grid.layout.rows),
          (error) => expect(error).toSatisfy(() => error instanceof DataError || error instanceof UsageError),
        );
      });
      await fc.assert(changed, { seed: 2, numRuns: 200 });
    });
  });

  test("a grid larger than the cache is read once, and only where it is used", () => {
    let nodesRead = 0;
    const grid = {
      name: "large",
      layout: { ...layout, columns: 1000, rows: 100_000 },
      block: { columns: 1000, rows: 1 },
      read({ column, row, columns, rows }) {
        nodesRead += columns * rows;
        return new Float64Array(columns * rows).map(
          (_, node) => 1000 * (row + Math.floor(node / columns)) + column + (node % columns),
        );
      },
    };
    const scratch = new ScratchFile();
    const node = tiledNodes(grid, scratch, 50_000);
    const anyNode = fc.property(fc.nat(999), fc.nat(255), (column, row) => node(column, row) === 1000 * row + column);
    fc.assert(anyNode, { seed: 3, numRuns: 500 });
    scratch.close();
    expect(nodesRead).toBe(256_000);
  });
});

describe("a reference from grids", () => {
  test("follows a wave eight nodes long more closely than a bicubic spline", async () => {
    // A cubic spline is off by 0.115% midway between nodes.
    const wave = (longitude) => Math.cos(Math.PI * (longitude - 0.125));
    const at = await geoidOf(netcdfGrid(east, north, wave));
    for (const longitude of steps(27, 33, 0.025))
      expect(Math.abs(at(longitude, 43.1) - wave(longitude))).toBeLessThan(0.0011);
  });

  test("gives a cubic exactly up to the edges, and nothing beyond them", async () => {
    const cubic = (longitude, latitude) => ((longitude - 30) ** 3 + (latitude - 43) ** 3) / 64;
    const at = await geoidOf(gtxGrid(east, north, cubic));
    for (const [x, y] of [
      [26, 40],
      [26.1, 45.9],
      [33.95, 43.3],
      [34, 46],
      [30.4, 40.3],
    ])
      expect(at(x, y)).toBeCloseTo(cubic(x, y), 9);
    for (const [x, y] of [
      [25.99, 43],
      [34.01, 43],
      [30, 39.99],
      [30, 46.01],
      [Number.NaN, 43],
    ])
      expect(at(x, y)).toBeNaN();
  });

  test("loses only the four cells round a missing node", async () => {
    const at = await geoidOf(netcdfGrid(east, north, withHole(Number.NaN)));
    for (const [x, y] of [
      [30.1, 43.1],
      [29.8, 42.9],
      [30, 43],
    ])
      expect(at(x, y)).toBeNaN();
    for (const [x, y] of [
      [30.25, 43],
      [30.3, 43.1],
      [29.4, 42.9],
    ])
      expect(at(x, y)).toBeCloseTo(saddle(x, y), 9);
  });

  test("restores gravity in mGal from its own grid", async () => {
    const gravity = saved(netcdfGrid(east, north, () => 2 ** -12, { attributes: { units: "m s-2" } }));
    const reference = await loadReference({ reference: saved(FORMATS.GTX), referenceGravity: gravity }, "gravity");
    expect(reference.gravityOn(layout)[7]).toBeCloseTo(1e5 / 4096, 9);
    expect(() => reference.geoidOn({ ...layout, westDegrees: 100 })).toThrow(/has no value in the region 100\/108/);
  });

  test("without a gravity grid, it is refused wherever gravity is restored", async () => {
    const reference = saved(FORMATS.GTX);
    await expect(loadReference({ reference }, "gravity")).rejects.toThrow(/no gravity to restore.*--reference-gravity/);
    const geoidOnly = await loadReference({ reference });
    expect(() => geoidOnly.gravityOn(layout)).toThrow(UsageError);
  });

  test("options that would be ignored are refused", async () => {
    await expect(loadReference({ reference: "egm96", referenceGravity: "g.nc" })).rejects.toThrow(UsageError);
    await expect(loadReference({ reference: saved(FORMATS.GTX), maxDegree: 9 })).rejects.toThrow(UsageError);
  });

  test("a grid of the wrong quantity is noticed, with or without units", async () => {
    const egm96 = await loadReference({ reference: "egm96" });
    const unlabelled = (values, scale = 1) =>
      saved(gtxGrid(east, north, (x, y) => scale * values[(y - 40) * 4 * east.length + (x - 26) * 4]));
    const [geoid, gravity] = [egm96.geoidOn(layout), egm96.gravityOn(layout)];
    const labelled = saved(netcdfGrid(east, north, saddle, { attributes: { units: "mGal" } }));
    await expect(loadReference({ reference: labelled })).rejects.toThrow(/is in "mGal", and --reference needs heights/);
    await expect(loadReference({ reference: unlabelled(gravity) })).rejects.toThrow(/looks like gravity/);
    await expect(loadReference({ reference: unlabelled(geoid, 100) })).rejects.toThrow(/looks like centimetres/);
    const pair = (values) => loadReference({ reference: unlabelled(geoid), referenceGravity: unlabelled(values) });
    await expect(pair(geoid)).rejects.toThrow(/looks like a geoid/);
    expect((await pair(gravity)).gravityOn(layout)[40]).toBeCloseTo(gravity[40], 4);
  });
});
