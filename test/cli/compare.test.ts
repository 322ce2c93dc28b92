import { expect, test } from "vitest";
import { compare } from "../../src/index.js";
import { expectRefusal, workspace } from "../support/command.js";
import { fieldOn, gridBytes, layoutOf } from "../support/fields.js";

const { tryCall, shell, write, read, path } = workspace();
const cubic = (east, north) => (east - 180) ** 3 - 2 * north * north;
const { gravity } = fieldOn(layoutOf(178, 0, 17, 9, 0.25), (east, north) => [0, cubic(east, north)]);
gravity.values[0] = Number.NaN;
write("gravity.nc", gridBytes({ ...gravity, errors: gravity.values.map(() => 0.5) }, "gravity"));

// The grid is 1 and 3 over these points: mean 2, standard deviation 1, rms √5, and z 1 / 0.5.
const ROWS = [
  [179.1, 0.9, cubic(179.1, 0.9) - 1],
  [-179.3, 1.3, cubic(180.7, 1.3) - 3],
  [178.1, 0.1, 0],
  [20, 1, 0],
];
const FIGURES = { points: 4, compared: 2, covered: 0.5, mean: 2, std: 1, rms: Math.sqrt(5), z: 2 };
const table = (header, row) => `${[header, ...ROWS.map(row)].join("\n")}\n`;
write("ship.csv", `${table("Longitude,Latitude,depth,FAA", ([x, y, value]) => [x, y, 9, value])}179,1,9,-9999\n`);

test("compare prints the figures, counts what it left out, and writes each point", async () => {
  const { stdout, stderr } = await tryCall("altistream compare gravity.nc ship.csv --out each.csv");
  expect(stdout).toBe("points,compared,covered,mean,std,rms,z\n4,2,0.5,2,1,2.2361,2\n");
  expect(stderr).toContain("no value: 1, off the grid: 2");
  expect(String(read("each.csv"))).toMatch(
    /^lon,lat,value,grid,grid_error,difference\n179.1,0.9,-3.349,-2.349,0.5,1\n/,
  );
  expect(await shell("gzip < ship.csv | altistream compare gravity.nc")).toBe(stdout);
});

test.each([
  ["no header", table("", (row) => row.join(" ")), {}],
  ["a unit, and latitude first", table("lat;lon;g (µGal)", ([x, y, value]) => [y, x, 1000 * value].join(";")), {}],
  ["a chosen name", table("lon,lat,faa,Mine", ([x, y, value]) => [x, y, 0, value]), { column: "mine" }],
  ["a chosen position", table("", ([x, y, value]) => [x, y, 0, value]), { column: 4 }],
])("the library gives the same figures from a table with %s", async (_, text, options) => {
  write("points.txt", text);
  const found = await compare(path("gravity.nc"), path("points.txt"), options);
  for (const [name, value] of Object.entries(FIGURES)) expect(found[name]).toBeCloseTo(value, 5);
});

test.each([
  ["lon,lat,a,b\n179,1,2,3\n", 2, /holds "a", "b"; say which/],
  ["lon,lat,geoid\n179,1,2\n", 2, /holds "geoid"; say which/],
  ["lon,lat,value (m)\n179,1,2\n", 1, /not in a unit of gravity/],
  ["lon,lat,faa\n179,1,2\n179,1,x\n", 1, /line 3: "x" is not a number/],
  ["1 179 2\n", 1, /line 1: 1, 179 is not a longitude and a latitude/],
  ["lon,lat,faa\n10,1,2\n", 1, /no point lies where gravity.nc has values/],
])("compare refuses %j", async (text, code, message) => {
  write("bad.csv", text);
  expectRefusal(await tryCall("altistream compare gravity.nc bad.csv"), code, message);
});
