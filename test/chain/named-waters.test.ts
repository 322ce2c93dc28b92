import { existsSync, mkdirSync } from "node:fs";
import Papa from "papaparse";
import { beforeAll, describe, expect, test } from "vitest";
import { RESULT_FILES } from "../../src/chain/waters/results.js";
import { nameInCell } from "../../src/formats/decoding/water-names.js";
import { ingest, readFiles, run, runWaters, verifyStore } from "../../src/index.js";
import { runAsTasks } from "../support/cluster.js";
import { workspace } from "../support/command.js";
import { netcdfFile } from "../support/products.js";

const { read, write, files, path } = workspace();
const rowsOf = (name) => Papa.parse(String(read(name)), { header: true, skipEmptyLines: true }).data;
const lines = (rows) => `${rows.join("\n")}\n`;
const OPTIONS = { reference: "none", threads: 1 };
const BY_LAKE = { ...OPTIONS, watersBy: "lake" };
const namesAndLevels = ({ waters }) => waters.map(({ name, figures }) => [name, figures.levelMetres]);
const near = (metres) => expect.closeTo(metres, 1);

const PASSES = 12;
const LAKES = [
  { name: "Upper/Lower", metres: 100, latitude: 40 },
  { name: "Léman", metres: 372, latitude: 41 },
  { name: "long", metres: 900, latitude: 42 },
  { name: "Long", metres: 2000, latitude: 43 },
];
const dayOf = (pass) => new Date(Date.UTC(2020, 0, 1 + 10 * pass, 12));

/** The lakes rise 2 cm a pass. All have the same times, and no pass is numbered, so only the names tell them apart. */
function lakeRows(lakes, from = 0, until = PASSES) {
  const rows = ["Lake,time,lon,lat,height"];
  for (let pass = from; pass < until; pass++)
    for (let row = 0; row < 8; row++)
      for (const { name, metres, latitude } of lakes) {
        const time = new Date(+dayOf(pass) + 50 * row).toISOString();
        const height = metres + 0.02 * pass + 0.01 * Math.sin(row * row + 7 * pass);
        rows.push(`${name},${time},30,${(latitude + 0.003 * row).toFixed(3)},${height.toFixed(3)}`);
      }
  return lines(rows);
}

/** The first gauge follows its lake. The second reads 10 cm high and low by turns. */
function gaugeRows() {
  const rows = ["lake,site,date,stage"];
  for (let pass = 0; pass < PASSES; pass++) {
    const date = dayOf(pass).toISOString().slice(0, 10);
    rows.push(`Léman,A,${date},${5 + 0.02 * pass}`, `Long,B,${date},${1 + 0.02 * pass + (pass % 2 ? 0.1 : -0.1)}`);
  }
  return lines([...rows, "Elsewhere,C,2020-01-01,3", ",D,2020-01-01,4"]);
}

let result = {};
beforeAll(async () => {
  write("lakes.csv", lakeRows([...LAKES, { name: "", metres: 5, latitude: 44 }]));
  write("gauges.csv", gaugeRows());
  result = await runWaters(path("lakes.csv"), { ...BY_LAKE, gauge: path("gauges.csv"), out: path("all") });
});

test("each name is a water body with a safe folder, and rows without one are counted", () => {
  expect(result.waters.map(({ folder }) => folder)).toEqual(["Long", "Léman", "Upper_Lower", "long-2"]);
  for (const { name, metres, latitude } of LAKES)
    expect(result.waters.find((row) => row.name === name)).toMatchObject({
      latitudeDegrees: expect.closeTo(latitude + 0.0105, 4),
      figures: { passes: PASSES, levelMetres: near(metres + 0.22) },
    });
  expect(result.samples).toEqual({ read: 480, inOutlines: 384, rejected: { "no name for its water body": 96 } });
  expect(RESULT_FILES).toEqual(expect.arrayContaining(Object.keys(files("all/Long"))));
});

test("each lake is set beside its own gauge, if it has one", () => {
  const [long, leman, ...others] = rowsOf("all/waters.csv");
  expect(Math.abs(long.gauge_miss - 0.1)).toBeLessThan(0.01);
  expect(Number(leman.gauge_miss)).toBeLessThan(0.01);
  expect(Number(long.gauge_z)).toBeGreaterThan(5 * leman.gauge_z);
  expect([long, leman, ...others].map((row) => row.gauge_passes)).toEqual(["12", "12", "", ""]);
  expect(result.warnings).toEqual([
    expect.stringMatching(/rows with no "lake" are left out: 1/),
    expect.stringMatching(/1 of its 3 gauges, such as "Elsewhere"/),
  ]);
  expect(String(read("all/report.html"))).toContain("Gauge miss, cm");
});

test("a lake's pipeline file repeats its run, and so does onlyWater with the table of all gauges", async () => {
  const again = await run(path("lakes.csv"), { config: path("all/Long/pipeline.yaml"), out: path("again") });
  for (const name of ["levels.csv", "solution.pb"]) expect(files("again")[name]).toBe(files("all/Long")[name]);
  const alone = await run(path("lakes.csv"), { ...BY_LAKE, onlyWater: "Long", gauge: path("gauges.csv") });
  for (const { gauge } of [again, alone]) expect(gauge.comparison.std).toBe(result.waters[0].figures.gauge.missMetres);
});

test("outlines take their gauges by name too", async () => {
  const ring = [
    [29, 42.5],
    [31, 42.5],
    [31, 43.5],
    [29, 43.5],
  ];
  const geometry = { type: "Polygon", coordinates: [ring] };
  write("long.geojson", JSON.stringify({ type: "Feature", properties: { name: "Long" }, geometry }));
  const options = { ...OPTIONS, waters: path("long.geojson"), gauge: path("gauges.csv"), out: path("outlined") };
  const { waters } = await runWaters(path("lakes.csv"), options);
  expect(waters[0].figures.gauge.missMetres).toBeCloseTo(0.1, 2);
});

test("threads, tasks and a store give the same folders", async () => {
  mkdirSync(path("nights"));
  write("nights/1.csv", lakeRows(LAKES.slice(0, 2)));
  write("nights/2.csv", lakeRows(LAKES.slice(2)));
  const options = { ...BY_LAKE, gauge: path("gauges.csv") };
  await runWaters(path("nights"), { ...options, threads: 2, out: path("threads") });
  await runAsTasks([path("nights")], { ...options, out: path("tasks") }, path("work"));
  for (const night of ["1", "2"]) await ingest(path("store"), path(`nights/${night}.csv`), BY_LAKE);
  await runWaters(path("store"), { ...options, memory: 0.01, out: path("stored") });
  for (const other of ["threads", "tasks", "stored"])
    for (const { folder } of result.waters) expect(files(`${other}/${folder}`)).toEqual(files(`all/${folder}`));
  expect(String(read("tasks/waters.csv"))).toBe(String(read("all/waters.csv")));
});

test("a store that lacks the names says so, and gains them from another ingest", async () => {
  write("one.csv", lakeRows(LAKES.slice(0, 1)));
  await ingest(path("plain"), path("one.csv"), OPTIONS);
  expect(verifyStore(path("plain")).version).toBe(1);
  const options = { ...BY_LAKE, out: path("from-plain") };
  await expect(runWaters(path("plain"), options)).rejects.toThrow(/plain: has passes with no "lake"; ingest .* again/);
  await ingest(path("plain"), path("one.csv"), BY_LAKE);
  expect(verifyStore(path("plain"))).toMatchObject({ version: 3, passes: PASSES });
  expect(namesAndLevels(await runWaters(path("plain"), options))).toEqual([["Upper/Lower", near(100.22)]]);

  write("other.csv", lakeRows(LAKES.slice(1, 2), PASSES, PASSES + 1));
  await ingest(path("plain"), path("other.csv"), OPTIONS);
  const { samples, warnings } = await runWaters(path("plain"), options);
  expect(samples.rejected).toEqual({ "no name for its water body": 8 });
  expect(warnings).toEqual([expect.stringMatching(/has passes with no "lake"/)]);
});

test("a region chooses whole lakes, and counts the samples of the others", async () => {
  const options = { ...BY_LAKE, region: "29/31/41.005/41.5", out: path("region") };
  const { waters, samples } = await runWaters(path("lakes.csv"), options);
  expect(waters.map(({ name }) => name)).toEqual(["Léman"]);
  expect(samples).toMatchObject({ inOutlines: 96, rejected: { "on a water body outside the region": 288 } });
});

test("a table without positions gives levels, and a page without a map", async () => {
  const rows = [1, 2, 3, 4, 5].flatMap((day) => [`a,2020-01-0${day},10.0${day}`, `b,2020-01-0${day},20.0${day}`]);
  write("bare.csv", lines(["lake,date,height", ...rows]));
  const bare = await runWaters(path("bare.csv"), { ...BY_LAKE, out: path("bare") });
  expect(namesAndLevels(bare)).toEqual([
    ["a", near(10.05)],
    ["b", near(20.05)],
  ]);
  expect(String(read("bare/report.html"))).not.toMatch(/NaN|>Map</);
});

describe("products that name their lakes", () => {
  const advice = (column) => expect.stringContaining(`--waters-by ${column}`);

  test("SWOT's table needs no option at ingest, and a plain run names the option", async () => {
    const rows = Array.from({ length: PASSES }, (_, pass) =>
      [0, 1].map((lake) => {
        const metres = 50 + 300 * lake + 0.02 * pass;
        return `712000${lake}012,${dayOf(pass).toISOString()},${metres},0.02,-100,${45 + lake},${pass + 1},7`;
      }),
    );
    write("swot.csv", lines(["lake_id,time_str,wse,wse_u,p_lon,p_lat,cycle_id,pass_id", ...rows.flat()]));
    await ingest(path("swot"), path("swot.csv"), OPTIONS);
    const { tallies } = await ingest(path("swot"), path("swot.csv"), { ...OPTIONS, watersBy: "lake_id" });
    expect(tallies.ingest.counts.passesUnchanged).toBe(2 * PASSES);
    expect(verifyStore(path("swot")).version).toBe(2);
    for (const input of ["swot.csv", "swot"]) {
      const named = await runWaters(path(input), { ...OPTIONS, watersBy: "lake_id", out: path("by-id") });
      expect(namesAndLevels(named)).toEqual([
        ["7120000012", near(50.22)],
        ["7120001012", near(350.22)],
      ]);
      expect((await run(path(input), OPTIONS)).tallies.read.warnings).toContainEqual(advice("lake_id"));
    }
  });

  test("so does ATL13, whose store still gives whole passes to other readers", async () => {
    mkdirSync(path("atl13"));
    const rows = [...Array(21).keys()];
    for (let pass = 0; pass < 4; pass++) {
      const beam = (name, longitude) => ({
        [`${name}/delta_time`]: rows.map((row) => 1e6 * pass + 0.02 * row),
        [`${name}/segment_lon`]: rows.map(() => longitude),
        // The crust's permanent tide is nil at 35.3°.
        [`${name}/segment_lat`]: rows.map((row) => 35.3 + 0.001 * row),
        [`${name}/ht_water_surf`]: rows.map((row) => (row < 10 ? 70 : 210) + 0.01 * Math.sin(row * row + pass)),
        [`${name}/inland_water_body_id`]: {
          values: rows.map((row) => [41, 5006, -1][Math.floor(row / 10)]),
          _FillValue: -1,
        },
      });
      const orbit = { "orbit_info/cycle_number": [pass + 1], "orbit_info/rgt": [100] };
      write(`atl13/${pass}.nc`, netcdfFile({ ...beam("gt1l", 30), ...beam("gt2l", 30.03), ...orbit }));
    }
    await ingest(path("icesat"), path("atl13"), OPTIONS);
    for (const input of ["atl13", "icesat"]) {
      const named = await runWaters(path(input), { ...OPTIONS, watersBy: "inland_water_body_id", out: path("ids") });
      expect(namesAndLevels(named)).toEqual([
        ["41", near(70)],
        ["5006", near(210)],
      ]);
      expect(named.samples.rejected).toEqual({ "no name for its water body": 8 });
      const passes = await readFiles(path(input)).toArray();
      expect(passes.map(({ timeSeconds, water }) => [timeSeconds.length, water])).toEqual(
        Array(8).fill([21, undefined]),
      );
      expect((await run(path(input), OPTIONS)).tallies.read.warnings).toContainEqual(advice("inland_water_body_id"));
    }
  });
});

test("a plain run that fails on many lakes names the option, and one on a single lake says nothing", async () => {
  await expect(run(path("lakes.csv"), { ...OPTIONS, minSamples: 999 })).rejects.toThrow(/give --waters-by Lake /);
  write("single.csv", lakeRows(LAKES.slice(0, 1)));
  expect((await run(path("single.csv"), OPTIONS)).tallies.read.warnings).toEqual([]);
});

test("options and tables that do not fit are refused", async () => {
  write("one-gauge.csv", "date,stage\n2020-01-01,1\n");
  write("two-sites.csv", "lake,site,date,stage\nLong,A,2020-01-01,1\nLong,B,2020-01-02,7\n");
  write("rounded.csv", lakeRows([{ ...LAKES[0], name: "7.12E+09" }]));
  for (const [input, options, message] of [
    ["lakes.csv", { watersBy: "pond" }, /lakes.csv: line 1: --waters-by asks for "pond", and the columns are "Lake"/],
    ["lakes.csv", { gauge: path("one-gauge.csv") }, /one-gauge.csv: --gauge needs a column "lake"/],
    ["lakes.csv", { gauge: path("two-sites.csv") }, /"Long": holds several series/],
    ["lakes.csv", { waters: path("lakes.csv") }, /leave one out/],
    ["rounded.csv", {}, /line 2: "7.12E\+09" is an id that has lost digits/],
  ])
    await expect(runWaters(path(input), { ...BY_LAKE, ...options, out: path("refused") })).rejects.toThrow(message);
  await expect(run(path("lakes.csv"), BY_LAKE)).rejects.toThrow(/call runWaters/);
  await expect(run(path("lakes.csv"), { onlyWater: "Long" })).rejects.toThrow(/goes with --waters-by/);
  expect(existsSync(path("refused"))).toBe(false);
});

test("a name is the same however a program saved it", () => {
  const cells = ["7120107212.0", "7.120107212E+09", " Big\u00a0 Lake ", "Le\u0301man", "007", "no_data", "NaN"];
  expect(cells.map(nameInCell)).toEqual(["7120107212", "7120107212", "Big Lake", "Léman", "007", "", ""]);
});
