import { existsSync, readdirSync } from "node:fs";
import Papa from "papaparse";
import { beforeAll, expect, test } from "vitest";
import { RESULT_FILES } from "../../src/chain/waters/results.js";
import { folderNames } from "../../src/chain/waters/water-bodies.js";
import { run, runWaters } from "../../src/index.js";
import { tasksOf } from "../support/cluster.js";
import { expectRefusal, workspace } from "../support/command.js";

const space = workspace();
const { call, tryCall, shell, read, write, files, path } = space;
const rowsOf = (name) => Papa.parse(String(read(name)), { header: true, skipEmptyLines: true }).data;
const box = (west, south, size = 0.1) => ({
  type: "Polygon",
  coordinates: [
    [
      [west, south],
      [west + size, south],
      [west + size, south + size],
      [west, south + size],
    ],
  ],
});
const feature = (name, geometry) => ({
  type: "Feature",
  properties: { name, code: name && `c${name.length}` },
  geometry,
});
const collection = (features) => JSON.stringify({ type: "FeatureCollection", features });

const MARKUP = '=<script>alert("../x")</script>';
const HEIGHTS = [100, 900, 40, 2000];
const FEATURES = [
  feature("Low", box(30, 40)),
  feature(MARKUP, box(30, 40.2)),
  feature("low", box(30, 40.4)),
  feature(null, box(30, 40.6)),
  feature("Overlap", box(29.99, 40.05)),
  feature("Dry", box(50, 40)),
  feature("Gauge", { type: "Point", coordinates: [30, 40] }),
  feature("Metres", box(500000, 4000000)),
];

/** One track north over four lakes and the land between, every ten days, as the water rises 1 cm a pass. No pass is numbered. */
function samplesTable() {
  const lines = ["time,lon,lat,height"];
  for (let pass = 0; pass < 20; pass++) {
    for (let row = 0; row < 400; row++) {
      const time = new Date(Date.UTC(2020, 0, 1 + 10 * pass) + 50 * row).toISOString();
      const noise = 0.02 * Math.sin(row * row + 7 * pass);
      const height = HEIGHTS[Math.floor(row / 100)] + 0.01 * pass + noise + (row % 100 < 50 ? 0 : 30 + row / 3);
      lines.push(`${time},30.05,${(40.001 + 0.002 * row).toFixed(3)},${height.toFixed(3)}`);
    }
  }
  return `${lines.join("\n")}\n`;
}

beforeAll(async () => {
  write("samples.csv", samplesTable());
  write("lakes.geojson", collection(FEATURES));
  await shell("cat samples.csv | altistream run --waters <(cat lakes.geojson) --reference none --threads 1 --out all");
});

test("each feature has a row, with its level or the reason that it has none", () => {
  const rows = rowsOf("all/waters.csv");
  expect(rows.map(({ folder }) => folder).slice(0, 4)).toEqual([
    "Low",
    "script_alert(___x_)_script",
    "low-2",
    "water-4",
  ]);
  for (const [index, height] of HEIGHTS.entries()) {
    expect(rows[index]).toMatchObject({ status: "ok", passes: "20", lon: "30.05000" });
    expect(Math.abs(rows[index].level - height - 0.19)).toBeLessThan(0.02);
  }
  expect(rows[4].status).toBe("ok");
  expect(rows.slice(5).map(({ folder, level, status }) => folder + level + status)).toEqual([
    "no samples",
    "the feature has no polygon",
    expect.stringMatching(/features\[7\].* is not \[longitude, latitude\]/),
  ]);
  expect(RESULT_FILES).toEqual(expect.arrayContaining(readdirSync(path("all/Low"))));
  expect(space.leftovers()).toEqual([]);
});

test("a name stays text in the table and the page", () => {
  expect(rowsOf("all/waters.csv")[1].name).toBe(`'${MARKUP}`);
  expect(String(read("all/report.html"))).not.toContain("<script");
  expect(String(read("all/report.html"))).toContain("&#60;script");
});

test("a lake's pipeline file repeats its run, as --polygon", async () => {
  for (const lake of ["low-2", "Overlap"]) {
    await run(path("samples.csv"), { config: path(`all/${lake}/pipeline.yaml`), out: path(lake) });
    for (const name of ["levels.csv", "biases.csv", "solution.pb"])
      expect(files(lake)[name] === files(`all/${lake}`)[name], name).toBe(true);
  }
});

test("threads, a store, little memory and tasks give the same bytes", async () => {
  write("settings/lakes.yaml", "waters: ../lakes.geojson\nreference: none\n");
  await call(`altistream run -q samples.csv --config settings/lakes.yaml --threads 2 --out threads
    altistream ingest -q store samples.csv --config settings/lakes.yaml
    altistream run -q store --config settings/lakes.yaml --memory 0.1 --out stored
    altistream plan samples.csv --config settings/lakes.yaml --work work --shards 2 --out tasks > due`);
  await call(tasksOf(String(read("due")), "work"));
  await shell(`diff -r threads/Low all/Low
    for other in stored tasks all; do diff -r -x waters.csv -x report.html threads $other; done
    diff -r stored tasks`);
  expect(String(read("due"))).toBe("split 1\nwaters 1\nwaters 2\nfinish 1\n");
});

test("the library counts the samples in no outline, and an earlier result does not pass for a new one", async () => {
  await shell("cp -r all again && echo mine > again/Overlap/notes.txt");
  const features = [feature("Low", box(50, 40)), feature("Overlap", box(50, 41)), feature("New", box(30, 40.2))];
  write("moved.geojson", collection(features));
  const options = { waters: path("moved.geojson"), reference: "none", out: path("again") };
  const { waters, samples, warnings } = await runWaters(path("samples.csv"), options);
  expect(waters.map(({ status }) => status)).toEqual(["no samples", "no samples", "ok"]);
  expect(samples).toEqual({ read: 8000, inOutlines: 1000, rejected: { "in no outline": 7000 } });
  expect(existsSync(path("again/Low"))).toBe(false);
  expect(files("again/Overlap")).toEqual({ "notes.txt": "mine\n" });
  expect(warnings).toEqual([expect.stringMatching(/earlier run.*"low-2"/)]);
});

test("--name-field names the waters, and --region chooses them", async () => {
  const options = { waters: path("lakes.geojson"), nameField: "CODE", region: "29/31/40/40.3", reference: "none" };
  const { waters } = await runWaters(path("samples.csv"), { ...options, out: path("chosen") });
  expect(waters.map(({ name, status }) => [name, status])).toEqual([
    ["c3", "ok"],
    [`c${MARKUP.length}`, "ok"],
    ["c7", "ok"],
  ]);
});

test("a lake with no grid node in it keeps its levels", async () => {
  await call("altistream simulate -q --lakes 1 --years 0.3 --out lake.pb --outlines lake.geojson");
  const { waters } = await runWaters(path("lake.pb"), {
    waters: path("lake.geojson"),
    spacing: 5,
    out: path("coarse"),
  });
  expect(waters[0]).toMatchObject({ status: "ok", figures: { hasGrid: false } });
  expect(waters[0].figures.warnings).toContainEqual(expect.stringMatching(/^no grid: /));
});

test.each([
  ["--waters lakes.geojson --name-field title", 2, /"title" is not a property.*"name", "code"/],
  ["--waters lakes.geojson --polygon lakes.geojson", 2, /both give outlines/],
  ["--name-field name", 2, /goes with --waters/],
  ["--waters lakes.geojson --region 49/51/39/41", 1, /no samples are left \(in no outline: 8000\)/],
  ["--waters lakes.geojson --reference none --min-samples 999", 1, /no water body has a result/],
])("run %s is refused", async (flags, code, message) => {
  expectRefusal(await tryCall(`altistream run samples.csv ${flags} --out refused`), code, message);
});

test("folder names are safe and distinct", () => {
  const cases = [
    ["../../etc", "etc"],
    ["..", "water-2"],
    ["a/b\\c:d", "a_b_c_d"],
    ["-rf. ", "rf"],
    ["NUL.txt", "NUL_.txt"],
    ["Waters.CSV", "Waters.CSV-2"],
    ["report.html", "report.html-2"],
    ["Long", "Long"],
    ["LONG", "LONG-3"],
    ["Long-2", "Long-2"],
    ["L\u00e9man", "Léman"],
    ["Le\u0301man", "Léman-2"],
    ["湖".repeat(300), "湖".repeat(56)],
  ];
  expect(folderNames(cases.map(([name]) => name))).toEqual(cases.map(([, folder]) => folder));
});
