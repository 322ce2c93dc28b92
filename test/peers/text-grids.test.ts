import { readdirSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { convert } from "../../src/index.js";
import { loadGrid } from "../../src/io/grids/grids.js";
import { scratchFolder } from "../support/scratch.js";
import { peer, python, shared } from "../support/shared.js";

const folder = scratchFolder();

/** Each prints longitude, latitude and value. GDAL 3.6 cannot read ISG in dms, so that one is done by hand too. */
const READER = String.raw`
import re, sys, numpy as np
path = sys.argv[1]
def show(lon, lat, z, fill):
    np.savetxt(sys.stdout, np.c_[np.tile(lon, len(lat)), np.repeat(lat, len(lon)), np.where(z == fill, np.nan, z).ravel()])
if path.endswith(".nc"):
    import netCDF4
    file = netCDF4.Dataset(path)
    z = next(v for v in file.variables.values() if v.ndim == 2)
    show(file[z.dimensions[1]][:], file[z.dimensions[0]][:], z[:].filled(np.nan), None)
elif path.endswith(".gri"):
    s, n, w, e, dy, dx, *z = map(float, open(path).read().split())
    show(np.arange(w, e + dx / 2, dx), np.arange(n, s - dy / 2, -dy), np.array(z), 9999)
else:
    head, body = re.split("end_of_head.*", open(path, encoding="utf8").read())
    table = np.loadtxt(body.splitlines())
    if path.endswith(".gdf"):
        np.savetxt(sys.stdout, table[:, [0, 1, -1]])
    else:
        at = lambda key: np.dot([float(p) for p in re.search(key + r" *= *(\d+)°(\d+)'(\d+)", head).groups()], [1, 1 / 60, 1 / 3600])
        rows, columns = (np.arange(count) + 0.5 for count in table.shape)
        show(at("lon min") + columns * at("delta lon"), at("lat max") - rows * at("delta lat"), table, -9999)
`;

function expectNodes({ layout, values }, text, tolerance) {
  const rows = text.trim().split("\n");
  expect(rows).toHaveLength(values.length);
  const misses = rows.filter((line) => {
    const [longitude, latitude, value] = line.split(" ").map(Number);
    const column = (longitude - layout.westDegrees) / layout.longitudeStepDegrees;
    const row = (latitude - layout.southDegrees) / layout.latitudeStepDegrees;
    const ours = values[Math.round(row) * layout.columns + Math.round(column)];
    const placed = [column, row].every((index) => Math.abs(index - Math.round(index)) < 1e-3);
    return !(placed && (Number.isNaN(ours) ? !(value > -9999) : Math.abs(ours - value) <= tolerance));
  });
  expect(misses).toEqual([]);
}

test.each(readdirSync(shared("data/grids")))("%s reads as numpy reads it, and peers read our copies", async (name) => {
  const path = shared(`data/grids/${name}`);
  const grid = await loadGrid(path);
  expectNodes(grid, python(["-c", READER, path]), 1e-9);
  await convert(path, { to: "gri", out: join(folder, "copy.gri") });
  expectNodes(grid, python(["-c", READER, join(folder, "copy.gri")]), 1e-4);
  await convert(path, { to: "isg", out: join(folder, "copy.isg") });
  expectNodes(grid, peer("gdal_translate", ["-q", "-of", "XYZ", join(folder, "copy.isg"), "/vsistdout/"]), 1e-4);
});
