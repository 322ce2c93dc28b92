import { pipeline } from "node:stream/promises";
import { beforeAll, expect, test } from "vitest";
import { average, convert, list, readFiles } from "../../src/index.js";
import { expectRefusal, workspace } from "../support/command.js";
import { collect } from "../support/passes.js";

const { call, tryCall, read, write, path, grid, leftovers } = workspace();
const REGION = "--region 26.5/42.5/40/48";

function rowsOf(text) {
  const [names, ...rows] = String(text)
    .trim()
    .split("\n")
    .map((line) => line.split(","));
  return rows.map((cells) => Object.fromEntries(names.map((name, place) => [name, cells[place]])));
}

beforeAll(() => call("altistream simulate --passes 14 | altistream edit > passes.pb"), 60_000);

test("list gives each pass's direction, span and bounds, in time order", async () => {
  const sample = (pass, second, lon, lat) => `a,1,${pass},2020-01-01T00:00:${second}Z,${lon},${lat},5`;
  const samples = [sample(2, 30, 179.95, 2.1), sample(2, 32, -179.95, 2), sample(1, 10, 3, 1), sample(1, 11, 3, 1.05)];
  write("two.csv", `mission,cycle,pass,time,lon,lat,height\n${samples.join("\n")}\n`);
  const { stdout, stderr } = await tryCall("altistream list two.csv");
  expect(stdout.split("\n").slice(1)).toEqual([
    "1,a,1,1,2020-01-01T00:00:10.000Z,1,ascending,2,0,3,3,1,1.05",
    "2,a,1,2,2020-01-01T00:00:30.000Z,2,descending,2,0,179.95,180.05,2,2.1",
    "",
  ]);
  expect(stderr).toBe("list: a: 2 passes, 4 good samples, 0 rejected\n");
  const table = (await call("altistream list two.csv --to table")).split("\n").slice(0, -1);
  expect(new Set(table.map((line) => line.length)).size).toBe(1);
});

test("list --records shows rejected samples too, with the height less the reference", async () => {
  const rows = rowsOf(await call("altistream list --records passes.pb"));
  expect(rows.some((row) => row.rejection === "spike")).toBe(true);
  for (const row of rows) expect(row.height - row.reference).toBeCloseTo(Number(row.residual), 3);
  const along = rowsOf(await call("altistream list --records passes.pb --to legacy | altistream convert"));
  expect(along).toHaveLength(rows.length);
  expect(Math.abs(along.at(-1).reference - rows.at(-1).reference)).toBeLessThan(0.0006);
});

test("list, the biases and the cap records number the passes alike", async () => {
  const passes = rowsOf(await call("altistream list passes.pb")).filter((row) => row.position);
  const biases = rowsOf(await call("altistream cross passes.pb | tee crossings.pb | altistream adjust --to csv"));
  expect(biases.map((row) => row.start)).toEqual(passes.map((row) => row.start));
  const last = rowsOf(await call("altistream adjust crossings.pb --to legacy | altistream convert")).at(-1);
  expect([last.row, last.column].map(Number)).toEqual([passes.length - 1, passes.length - 1]);

  const caps = `altistream caps passes.pb ${REGION} --cap 0.25 --to legacy`;
  await call(`${caps} --count-map counts.nc > caps.bin; ${caps} --memory 0.05 | cmp - caps.bin`);
  const records = rowsOf(await call("altistream convert caps.bin"));
  expect(records).toEqual(records.toSorted((a, b) => a.column - b.column || a.row - b.row));
  const counts = new Float64Array(65 * 33);
  for (const { column, row } of records) counts[(row - 1) * 65 + (column - 1)]++;
  expect(grid("counts.nc").values).toEqual(counts);
  const outside = records.filter(
    ({ position, lat }) => lat < passes[position - 1].south - 0.001 || lat - 0.001 > passes[position - 1].north,
  );
  expect(outside).toEqual([]);
}, 60_000);

test("a grid keeps its values, errors, name and settings through GeoTIFF", async () => {
  await call(`altistream average passes.pb ${REGION} --out mean.nc --count-map map.txt
    altistream convert mean.nc --to geotiff | gzip | altistream convert --out again.nc`);
  expect(read("again.nc").equals(read("mean.nc"))).toBe(true);
  expect(String(read("map.txt")).split("\n")).toHaveLength(66);
  const [{ geoid }] = await pipeline(readFiles(path("passes.pb")), average({ region: "26.5/42.5/40/48" }), collect);
  expect(geoid).toEqual(grid("mean.nc"));
  const { warnings } = await convert(path("mean.nc"), { to: "legacy", out: path("mean.txt") });
  expect(warnings).toEqual([expect.stringMatching(/no place for the errors/)]);
  expect((await pipeline(readFiles(path("passes.pb")), list(), collect))[0].position).toBe(1);
}, 60_000);

test("legacy surfaces and masks serve as the reference and the mask", async () => {
  await call(`altistream reference ${REGION} --out egm96
    altistream convert egm96/geoid.nc --to legacy-surface > geoid.txt
    altistream convert egm96/gravity.nc --to legacy-surface > gravity.txt
    altistream reference ${REGION} --reference geoid.txt --reference-gravity gravity.txt --out copy
    altistream average passes.pb ${REGION} --mission seasat | altistream convert --to legacy-mask > mask.txt
    altistream average passes.pb ${REGION} --mask mask.txt | altistream convert --to legacy-mask | cmp - mask.txt`);
  for (const name of ["geoid.nc", "gravity.nc"]) {
    const { values } = grid(`egm96/${name}`);
    expect(grid(`copy/${name}`).values.every((value, node) => Math.abs(value - values[node]) < 0.00051)).toBe(true);
  }
}, 60_000);

test("a CSV of two positions becomes a list of crossovers to drop", async () => {
  write("pairs.csv", "first,second\n3,14\n");
  expect(await call("altistream convert pairs.csv --to legacy")).toBe("0         3        14\n");
});

test.each([
  ["altistream convert passes.pb", 1, /no grid or table that convert knows/],
  ["echo 3,4 | altistream convert --out pairs.nc", 2, /goes --to csv or legacy/],
  ["altistream list passes.pb --to legacy", 2, /give --records too/],
  [`altistream caps passes.pb ${REGION} --to legacy --block 2`, 2, /leave out --block/],
  [`altistream caps passes.pb ${REGION} --count-map -`, 2, /the same place/],
  [
    "printf '0 0 1\\n1 1 2e9\\n' | altistream convert --to legacy --out big.txt",
    1,
    /does not fit the legacy field F12.4/,
  ],
])("%s is refused", async (script, code, message) => {
  expectRefusal(await tryCall(script), code, message);
  expect(leftovers()).toEqual([]);
});
