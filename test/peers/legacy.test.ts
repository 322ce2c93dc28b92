import { readFileSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, expect, test } from "vitest";
import { convert, loadCovariance, loadSolution, reference, writeGrids } from "../../src/index.js";
import { loadGrid } from "../../src/io/grids/grids.js";
import { worstDifference } from "../support/answers.js";
import { workspace } from "../support/command.js";
import { peer, shared } from "../support/shared.js";

const { shell, path, read, write, grid } = workspace();
const REGION = "26.5/42.5/40/48";
const numbersOf = (text) =>
  text
    .trim()
    .split(/[\s,]+/)
    .map(Number);
const fortran = (kind, file, m, n = 0) => numbersOf(peer(path("legacy"), [kind, path(file), m, n].map(String)));
const tool = (program, words) => peer(program, words.split(" "), { cwd: path(".") });

function expectClose(found, expected, tolerance) {
  expect(found).toHaveLength(expected.length);
  expect(worstDifference(found, expected)).toBeLessThanOrEqual(tolerance);
}

beforeAll(async () => {
  peer("gfortran", [join(import.meta.dirname, "legacy.f90"), "-o", path("legacy")]);
  await shell(`altistream edit ${shared("data/simulated-black-sea/archive.vbs")} > passes.pb`);
}, 60_000);

test.each([
  ["grid.txt", "legacy", "netcdf"],
  ["reference-geoid.txt", "legacy-surface", "geotiff"],
  ["reference-gravity.txt", "legacy-surface", "xyz"],
  ["mask.txt", "legacy-mask", "csv"],
  ["jordan-covariance.txt", "legacy", "csv"],
])("%s comes back the same as %s, by way of %s", async (name, format, between) => {
  const original = shared(`data/legacy/${name}`);
  await convert(original, {
    to: between,
    out: path("between"),
    region: name.startsWith("jordan") ? undefined : REGION,
  });
  await convert(path("between"), { to: format, out: path(name) });
  expect(String(read(name))).toBe(readFileSync(original, "utf8"));
});

test("the sample surface is EGM96 the right way up, and the mask is where the sample grid has values", async () => {
  const [surface, mask, values] = await Promise.all(
    [`reference-geoid.txt?${REGION}`, `mask.txt?${REGION}`, "grid.txt"].map((name) =>
      loadGrid(join(shared("data/legacy"), name)),
    ),
  );
  const { geoid } = await reference({ region: REGION });
  const misfits = surface.values.map((value, node) => value - geoid.values[node]);
  // The two may differ in degree 0, which is a constant.
  expect(Math.max(...misfits) - Math.min(...misfits)).toBeLessThan(1);
  expect(mask.values).toEqual(values.values.map((value) => Number(!Number.isNaN(value))));
});

test.each([
  [REGION, 0.25],
  ["170/-170/-20/-15", 0.125],
  ["-125/-121/-42/-40", 0.125],
])(
  "gfortran, GMT and GDAL read the grids of %s at %d°",
  async (region, spacing) => {
    const grids = await reference({ region, spacing });
    const { layout, values } = grids.geoid;
    const { columns, rows, westDegrees: west, southDegrees: south } = layout;
    values.fill(Number.NaN, columns + 2, columns + 5);
    grids.geoid.errors = values.map((value) => Math.abs(value) / 50);
    await writeGrids(path("."), grids);
    const outputs = {
      legacy: "g.txt",
      "legacy-surface": "s.txt",
      "legacy-mask": "m.txt",
      geotiff: "g.tif",
      xyz: "g.xyz",
    };
    for (const [to, out] of Object.entries(outputs)) await convert(path("geoid.nc"), { to, out: path(out) });

    const indices = (count) => [...Array(count).keys()];
    const stored = (column, row) =>
      Number.isNaN(values[row * columns + column]) ? -1000 : values[row * columns + column];
    const turn = west <= -100 ? 360 : 0;
    const nodes = indices(columns).flatMap((column) =>
      indices(rows).flatMap((row) => [west + turn + column * spacing, south + row * spacing, stored(column, row)]),
    );
    expectClose(fortran("grid", "g.txt", columns, rows), nodes, 0.000051);
    const surface = indices(rows)
      .toReversed()
      .flatMap((row) => [south + row * spacing, ...indices(columns).map((column) => stored(column, row))]);
    expectClose(fortran("surface", "s.txt", rows, columns), surface, 0.00051);
    expect(fortran("mask", "m.txt", columns, rows)).toEqual(
      Array.from(values, (value) => Number(!Number.isNaN(value))),
    );

    // Each peer lists longitude, latitude and value, north first, in single precision.
    const listed = (field) =>
      indices(rows)
        .toReversed()
        .flatMap((row) =>
          indices(columns)
            .map((column) => [west + column * spacing, south + row * spacing, field[row * columns + column]])
            .filter(([, , value]) => !Number.isNaN(value)),
        )
        .flat();
    const byGdal = (file, band) => {
      const { noDataValue } = JSON.parse(tool("gdalinfo", `-json ${file}`)).bands[band - 1];
      const lines = tool("gdal_translate", `-q -b ${band} -of XYZ ${file} /vsistdout/`).trim().split("\n");
      return lines
        .map(numbersOf)
        .filter(([, , value]) => !Number.isNaN(value) && value !== noDataValue)
        .flat();
    };
    tool(
      "gmt",
      `xyz2grd g.xyz -R${west}/${west + (columns - 1) * spacing}/${south}/${south + (rows - 1) * spacing} -I${spacing} -Gxyz.nc`,
    );
    const wrapped = (numbers) => numbers.map((number, place) => (place % 3 === 0 ? (number + 360) % 360 : number));
    for (const file of ["geoid.nc", "g.tif", "xyz.nc"]) {
      expectClose(wrapped(numbersOf(tool("gmt", `grd2xyz -s ${file}`))), wrapped(listed(values)), 1e-5);
    }
    for (const file of ["NETCDF:geoid.nc:geoid", "g.tif", "g.xyz"]) expectClose(byGdal(file, 1), listed(values), 1e-5);
    expectClose(byGdal("g.tif", 2), listed(grids.geoid.errors), 1e-5);
  },
  60_000,
);

test("gfortran reads the covariances", async () => {
  await shell(`altistream cross passes.pb | tee crossings.pb | altistream adjust > solution.pb
    altistream adjust crossings.pb --to legacy > biases.txt
    altistream apply --solution solution.pb passes.pb | altistream covariance fit > fitted.csv
    altistream convert fitted.csv --to legacy > fitted.txt`);
  const { table } = await loadCovariance(path("fitted.csv"));
  const rows = [...table.distanceDegrees].flatMap((distance, row) => [
    distance,
    table.geoid[row],
    table.cross[row],
    table.gravity[row],
  ]);
  const found = fortran("covariance", "fitted.txt", table.geoid.length);
  const isCovariance = (_, place) => place % 4 > 0;
  expectClose(found.filter(isCovariance), rows.filter(isCovariance), 1e-8);
  // A distance of up to 180° has only ten columns.
  expectClose(found, rows, 1e-6);

  const { biases, covariance } = await loadSolution(path("solution.pb"));
  const count = biases.length;
  const held = biases.findIndex(({ crossovers }) => crossovers === Math.max(...biases.map((bias) => bias.crossovers)));
  const triangle = fortran("biases", "biases.txt", 1, (count * (count - 1)) / 2);
  // The variance of a difference between two other passes is the same on any datum.
  const [a, b] = [...biases.keys()].filter((index) => index !== held);
  const variance = covariance[a * count + a] - 2 * covariance[a * count + b] + covariance[b * count + b];
  expect(triangle[0] - 2 * triangle[1] + triangle[2]).toBeCloseTo(variance, 10);
}, 120_000);

test("gfortran reads the reference along track, the cap records, the map of counts and the crossovers to drop", async () => {
  write("pairs.csv", "3,140\n7,9\n");
  await shell(`altistream list --records passes.pb --to legacy > track.txt
    altistream caps passes.pb --region ${REGION} --cap 0.15 --to legacy --count-map map.txt > caps.bin
    altistream caps passes.pb --region ${REGION} --cap 0.15 --block 4 --count-map counts.nc > /dev/null
    altistream convert pairs.csv --to legacy > pairs.txt`);
  const bodyOf = async (command) =>
    (await shell(command))
      .trim()
      .split("\n")
      .slice(1)
      .map((line) => line.split(",").map(Number));
  const samples = await bodyOf("altistream list --records passes.pb");
  expect(samples).toHaveLength(9655);
  expectClose(
    fortran("track", "track.txt", 9655),
    samples.flatMap((cells) => [cells[5], cells[4], cells[8]]),
    0.00056,
  );
  const records = await bodyOf("altistream convert caps.bin");
  expectClose(fortran("caps", "caps.bin", records.length), records.flat(), 1e-5);
  const { values } = grid("counts.nc");
  const map = Array.from({ length: 65 }, (_, column) => [
    column + 1,
    ...values.filter((_, node) => node % 65 === column),
  ]);
  expect(fortran("counts", "map.txt", 65, 33)).toEqual(map.flat());
  expect(fortran("dropped", "pairs.txt", 2)).toEqual([0, 3, 140, 0, 7, 9]);
}, 120_000);
