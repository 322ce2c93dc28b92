import { expect, test } from "vitest";
import { netcdfFile, readWhole } from "../support/products.js";

const ROWS = Array.from({ length: 100 }, (_, row) => row);
const track = (change = {}) =>
  netcdfFile(
    {
      time: { values: ROWS, units: "seconds since 2020-01-01" },
      lon: { values: ROWS.map((row) => 30 + row / 50), units: "degrees_east" },
      lat: { values: ROWS.map((row) => 40 + row / 20), units: "degrees_north" },
      ssh: { values: ROWS.map((row) => (row % 10 === 3 ? Number.NaN : 20 + row / 100)), units: "m" },
      ...change,
    },
    { mission: "saral", cycle: 4, pass: 9, ellipsoid: "wgs84" },
  );
const column = (passes, name) => passes.flatMap((pass) => [...pass[name]]);

test("each row is kept, or counted under the first test that it fails", async () => {
  const { passes, rejected } = await readWhole(track(), { from: "2020-01-01T00:00:10Z", region: "0/90/41/42.01" });
  expect(rejected).toEqual({ "outside the period": 10, "outside the region": 69, "no height": 2 });
  const kept = ROWS.slice(20, 41).filter((row) => row % 10 !== 3);
  expect(column(passes, "heightMetres")).toEqual(kept.map((row) => 20 + row / 100));
});

test.each([
  [{ mission: "jason-3" }, "another mission"],
  [{ cycle: "5" }, "another cycle"],
  [{ until: "2019-01-01" }, "outside the period"],
  [{ region: "0/10/0/10" }, "outside the region"],
])("a file that misses %o is counted without a look at its heights", async (options, reason) => {
  const file = track({ ssh: { values: ROWS.map(() => 5e6), units: "m" } });
  expect((await readWhole(file)).error.message).toMatch(/the height is 5000000 m/);
  expect((await readWhole(file, options)).rejected).toEqual({ [reason]: 100 });
});

test("impossible positions are an error, and not a file that misses", async () => {
  const file = track({ lat: { values: ROWS.map((row) => 4000 + row), units: "degrees_north" } });
  expect((await readWhole(file, { region: "0/90/41/42" })).error.message).toMatch(/sample 1: the latitude is 4000/);
});

test("made-up times do not depend on the selection", async () => {
  const file = track({ time: { values: ROWS.map(() => 0), units: "seconds since 2020-01-01" } });
  const [whole, cut] = [await readWhole(file), await readWhole(file, { region: "0/90/42.49/50" })];
  expect(column(cut.passes, "timeSeconds")).toEqual(column(whole.passes, "timeSeconds").slice(45));
});
