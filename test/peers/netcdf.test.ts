import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { encodeGridNetcdf } from "../../src/formats/netcdf/grid.js";
import { gridLayout } from "../../src/model/grid.js";
import { openBytes } from "../support/netcdf.js";
import { scratchFolder } from "../support/scratch.js";
import { peer, python } from "../support/shared.js";

const cwd = scratchFolder();

describe.each([335, -0.5, 179.5])("a grid file from longitude %d", (west) => {
  const path = join(cwd, `from${west}.nc`);
  const grid = {
    layout: gridLayout({ west, east: west + 1, south: -7, north: -6.5 }, 0.5),
    values: Float64Array.of(3800.00001, 2, Number.NaN, 4, 5, -6),
    errors: Float64Array.of(0.1, 0.2, Number.NaN, 0.4, 0.5, 0.6),
  };
  writeFileSync(path, Buffer.concat([...encodeGridNetcdf(grid, "geoid", { reference: "egm96", spacing: 0.5 })]));

  test("loads in SciPy with its mask and settings", () => {
    const script = `import json, sys, scipy.io
with scipy.io.netcdf_file(sys.argv[1], mmap=False, maskandscale=True) as f:
    print(json.dumps([f.variables[k][:].tolist() for k in ("lon", "lat", "geoid")] + [float(f.spacing)]))`;
    const [lon, lat, geoid, spacing] = JSON.parse(python(["-c", script, path]));
    expect([lon, lat, spacing]).toEqual([[west, west + 0.5, west + 1], [-7, -6.5], 0.5]);
    expect(geoid.flat()).toEqual([3800.00001, 2, null, 4, 5, -6]);
  });

  test("is to GMT a geographic, gridline-registered grid of the values", () => {
    const fields = peer("gmt", ["grdinfo", "-Cn", path], { cwd }).trim().split("\t").map(Number);
    const [gridline, geographic] = [0, 1];
    expect(fields).toEqual([west, west + 1, -7, -6.5, -6, 3800.00001, 0.5, 0.5, 3, 2, gridline, geographic]);
  });

  test("is to GDAL a WGS84 raster with each value in its place", () => {
    const layer = `NETCDF:${path}:geoid`;
    const info = JSON.parse(peer("gdalinfo", ["-json", layer]));
    expect(info.coordinateSystem.wkt).toContain('ID["EPSG",4326]');
    expect(info.geoTransform.with(0, (info.geoTransform[0] + 360) % 360)).toEqual([
      (west + 359.75) % 360,
      0.5,
      0,
      -6.25,
      0,
      -0.5,
    ]);
    expect(Number(peer("gdallocationinfo", ["-valonly", layer, "0", "0"]))).toBe(4);
  });
});

function generated(kind, cdl) {
  const path = join(cwd, "generated.nc");
  peer("ncgen", ["-k", kind, "-o", path], { input: `netcdf generated { ${cdl} }` });
  return readFileSync(path);
}
const open = (bytes) => openBytes(bytes, "generated.nc");
const contents = (bytes) =>
  Object.fromEntries([...open(bytes).variables].map(([name, { read }]) => [name, [...read()]]));

describe.each(["nc3", "nc6", "nc5"])("a file that ncgen writes as %s", (kind) => {
  const mixed = `dimensions: time = UNLIMITED; x = 3;
    variables: byte flag(time); flag:valid = -1b, 2b; short wave(time, x); wave:scale_factor = 0.5; wave:units = "m";
      double time(time); float fixed(x); int scalar; :title = "odd";
    data: flag = -128, 127; wave = 1, -2, 3, 4, 5, -6; time = 0.1, 0.2; fixed = 1.5, 2.5, 3.5; scalar = -7;`;
  const expected = {
    flag: [-128, 127],
    wave: [1, -2, 3, 4, 5, -6],
    time: [0.1, 0.2],
    fixed: [1.5, 2.5, 3.5],
    scalar: [-7],
  };

  test("gives its record and fixed variables without their padding", () => {
    const bytes = generated(kind, mixed);
    expect(contents(bytes)).toEqual(expected);
    const { attributes, variables } = open(bytes);
    expect(attributes).toEqual({ title: "odd" });
    expect(variables.get("flag").attributes).toEqual({ valid: [-1, 2] });
    expect(variables.get("wave")).toMatchObject({ shape: [2, 3], attributes: { scale_factor: 0.5, units: "m" } });
    expect([...variables.get("wave").read(1)]).toEqual([4, 5, -6]);
  });

  test("gives its records when their count is left open, and is refused when cut", () => {
    const bytes = generated(kind, mixed);
    expect(() => open(bytes.subarray(0, -1))).toThrow(/variable "time".*cut short/);
    expect(contents(bytes.fill(0xff, 4, kind === "nc5" ? 12 : 8))).toEqual(expected);
  });

  test("gives a lone record variable, which is not padded", () => {
    const lone = "dimensions: t = UNLIMITED; variables: short v(t);";
    expect(contents(generated(kind, `${lone} data: v = 1, -2, 3;`))).toEqual({ v: [1, -2, 3] });
    expect(contents(generated(kind, lone))).toEqual({ v: [] });
  });
});

test("the unsigned and 64-bit types of CDF-5 are read", () => {
  const path = join(cwd, "wide.nc");
  const values = { u1: 250, u2: 65000, u4: 4e9, i8: -5e12, u8: 5e12 };
  const script = `import json, sys, netCDF4
with netCDF4.Dataset(sys.argv[1], "w", format="NETCDF3_64BIT_DATA") as f:
    for kind, value in json.loads(sys.argv[2]).items(): f.createVariable(kind, kind)[...] = value`;
  python(["-c", script, path, JSON.stringify(values)]);
  expect(Object.values(contents(readFileSync(path))).flat()).toEqual(Object.values(values));
});
