import { readFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { Tally } from "../../src/common/tally.js";
import { surfaceOn } from "../../src/geodesy/grid-surface.js";
import { DataError, reference, run, UsageError, writeGrids } from "../../src/index.js";
import { loadGrid, openGrid } from "../../src/io/grids/grids.js";
import { rootMeanSquare } from "../../src/numerics/statistics.js";
import { saved } from "../support/grids.js";
import { scratchFolder } from "../support/scratch.js";
import { peer, python, shared } from "../support/shared.js";

const folder = scratchFolder();
const surface = (longitude, latitude) => Math.sin(longitude) * latitude;
const make = (program, words) => peer(program, words.split(" "), { cwd: folder });
const gmt = (out, flags = "") => make("gmt", `grdmath -R-8/8/40/48 -I0.1 -fg ${flags}X SIN Y MUL = ${out}`);
gmt("source.nc");

let translations = 0;
function translated(flags) {
  const out = `translated-${++translations}.${/GTX/.test(flags) ? "gtx" : /netCDF/.test(flags) ? "nc" : "tif"}`;
  make("gdal_translate", `-q -a_srs EPSG:4326 ${flags} source.nc ${out}`);
  return join(folder, out);
}

/** The surface is taken at the nodes that we read, so a misplaced grid fails. */
async function expectSurface(path, tolerance = 1e-4, nodes = 161 * 81) {
  const { layout, values } = await loadGrid(path);
  expect(values).toHaveLength(nodes);
  const misses = surfaceOn(layout, surface).filter((value, node) => !(Math.abs(value - values[node]) < tolerance));
  expect(misses).toHaveLength(0);
}

test.each([
  ["classic.nc", "--IO_NC4_CHUNK_SIZE=classic ", 1e-4, 161 * 81],
  ["chunked.nc", "--IO_NC4_CHUNK_SIZE=32 --IO_NC4_DEFLATION_LEVEL=3 ", 1e-4, 161 * 81],
  ["pixels.nc", "-r ", 1e-4, 160 * 80],
  ["packed.nc=ns+s0.002+o1", "", 0.0011, 161 * 81],
  ["gmt.tif=gd:GTiff", "", 1e-4, 161 * 81],
])("GMT's %s holds the surface", async (out, flags, tolerance, nodes) => {
  gmt(out, flags);
  await expectSurface(join(folder, out.split("=")[0]), tolerance, nodes);
});

const PACKED = "-ot Int16 -scale -49 51 -25000 25000 -a_scale 0.002 -a_offset 1 -a_nodata -32768";

test.each([
  "-of GTX",
  "-of netCDF",
  "-of netCDF -co FORMAT=NC4 -co WRITE_BOTTOMUP=NO",
  "-of COG",
  "-of GTiff",
  "-of GTiff -mo AREA_OR_POINT=Point",
  "-of GTiff -co COMPRESS=LZW -co BLOCKYSIZE=81",
  "-of GTiff -co COMPRESS=PACKBITS -co BIGTIFF=YES",
  "-of GTiff -co COMPRESS=ZSTD -ot Float64 -co PREDICTOR=3",
  "-of GTiff -co COMPRESS=DEFLATE -co PREDICTOR=3 -co TILED=YES -co BLOCKXSIZE=48 -co BLOCKYSIZE=32",
  "-of GTiff -co ENDIANNESS=BIG -co BLOCKYSIZE=1",
  `-of GTiff -co COMPRESS=LZW -co PREDICTOR=2 ${PACKED}`,
  `-of GTiff -co COMPRESS=DEFLATE -co PREDICTOR=2 -co ENDIANNESS=BIG ${PACKED}`,
])("GDAL's %s holds the surface", async (flags) => {
  await expectSurface(translated(flags), flags.includes("Int16") ? 0.0011 : 1e-4);
});

test.each(["PIXEL", "BAND"])("a band is chosen by number where they are interleaved by %s", async (order) => {
  const path = translated(
    `-of GTiff -b mask -b 1 -ot Float32 -co INTERLEAVE=${order} -co COMPRESS=LZW -co PREDICTOR=3`,
  );
  await expect(loadGrid(path)).rejects.toThrow(/has 2 bands/);
  await expectSurface(`${path}?2`);
});

test("a mask of one bit a pixel is read", async () => {
  const { layout, values } = await loadGrid(
    translated("-of GTiff -ot Byte -scale 0 100 0 2 -a_nodata none -co NBITS=1"),
  );
  expect(values).toEqual(surfaceOn(layout, (x, y) => Number(surface(x, y) >= 25)));
});

test("a grid that GDAL projected is refused", async () => {
  make("gdalwarp", "-q -s_srs EPSG:4326 -t_srs EPSG:32631 source.nc utm.tif");
  await expect(loadGrid(join(folder, "utm.tif"))).rejects.toThrow(/is projected/);
});

test.each(["NETCDF3_CLASSIC", "NETCDF4"])(
  "a packed %s by time, longitude and latitude is read, with its ellipsoid",
  async (format) => {
    const path = join(folder, format);
    python([
      "-c",
      `import sys, netCDF4, numpy as np
with netCDF4.Dataset(sys.argv[1], "w", format=sys.argv[2]) as d:
    x, y = np.linspace(-8, 8, 161), np.linspace(48, 40, 81)
    d.createDimension("time", None)
    for name, values, units in [("NbLongitudes", x, "degrees_east"), ("NbLatitudes", y, "degrees_north")]:
        d.createDimension(name, len(values))
        axis = d.createVariable(name, "f4", (name,)); axis.units = units; axis[:] = values
    d.createVariable("crs", "i4").semi_major_axis = 6378136.3
    for name in ["mss_err", "mss"]:
        z = d.createVariable(name, "i4", ("time", "NbLongitudes", "NbLatitudes"), zlib=True)
        z.units = "cm"; z.scale_factor = 0.001; z[0] = 100 * np.outer(np.sin(x), y) * (name == "mss")`,
      path,
      format,
    ]);
    await expectSurface(path);
    const grid = await openGrid(path, new Tally());
    grid.close();
    expect(grid.ellipsoid).toBe("topex");
  },
);

test.each(["LZW", "DEFLATE", "PACKBITS", "ZSTD"])(
  "a damaged GeoTIFF in %s never crashes, and a cut one is refused",
  async (method) => {
    const bytes = readFileSync(translated(`-of GTiff -srcwin 0 0 30 20 -co COMPRESS=${method}`));
    const damaged = fc.asyncProperty(fc.nat(bytes.length - 1), fc.nat(255), async (offset, byte) => {
      await expect(loadGrid(saved(bytes.subarray(0, offset)))).rejects.toThrow(DataError);
      await loadGrid(saved(Buffer.from(bytes).fill(byte, offset, offset + 1))).catch((error) =>
        expect(error).toSatisfy(() => error instanceof DataError || error instanceof UsageError),
      );
    });
    await fc.assert(damaged, { seed: 1, numRuns: 200 });
  },
);

test("EGM96 as a pair of grids gives the result of the embedded model", async () => {
  await writeGrids(join(folder, "egm96"), await reference({ region: "25/44/39/49", spacing: 0.125 }));
  const archive = shared("data/simulated-black-sea/archive.vbs");
  const options = { region: "26.5/42.5/40/48", threads: 1 };
  const pair = { reference: join(folder, "egm96/geoid.nc"), referenceGravity: join(folder, "egm96/gravity.nc") };
  const [embedded, gridded] = [await run(archive, options), await run(archive, { ...options, ...pair })];
  const misfit = (name) =>
    rootMeanSquare(
      embedded.grids[name].values
        .map((value, node) => value - gridded.grids[name].values[node])
        .filter(Number.isFinite),
    );
  expect(misfit("geoid")).toBeLessThan(0.001);
  expect(misfit("gravity")).toBeLessThan(0.05);
});

test("Jason-3's anomalies give a geoid with a mean surface's detail, and without one are refused", async () => {
  const region = "27/42/40/47";
  const egm96 = await reference({ region, spacing: 0.125 });
  await writeGrids(join(folder, "mean"), egm96);
  make("gmt", "grdmath mean/geoid.nc Y 3 MUL SIN 0.5 MUL ADD = mean.nc");
  const days = shared("data/jason3-daily");
  await expect(run(days, { region, grid: true, threads: 1 })).rejects.toThrow(/--mean-surface/);
  const { geoid } = (await run(days, { region, spacing: 0.125, threads: 1, meanSurface: join(folder, "mean.nc") }))
    .grids;
  const detail = surfaceOn(geoid.layout, (_, latitude) => 0.5 * Math.sin(3 * latitude));
  const nearTracks = (values) => values.filter((_, node) => geoid.errors[node] < 0.15);
  const misses = nearTracks(geoid.values.map((value, node) => value - egm96.geoid.values[node] - detail[node]));
  expect(misses.length).toBeGreaterThan(300);
  // The detail is 35 cm rms. What remains is the anomalies themselves, and the error between tracks.
  expect(rootMeanSquare(misses)).toBeLessThan(0.15);
});
