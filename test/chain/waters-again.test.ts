import fs, { cpSync, mkdirSync, readdirSync, rmSync, statSync } from "node:fs";
import { syncBuiltinESMExports } from "node:module";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { runWaters } from "../../src/index.js";
import { ScratchFile } from "../../src/io/spill/scratch.js";
import { watersHtml } from "../../src/report/waters-page.js";
import { expectRefusal, workspace } from "../support/command.js";
import { filesIn } from "../support/store.js";

const { path, write, read, attempt, leftovers } = workspace();
const NAMES = ["A", "B", "C", "D"];

/** Each lake has eight passes. `change` gives the metres to add to a sample. */
function samples(change = (_name, _pass, _row) => 0) {
  const lines = ["lake,time,lon,lat,height"];
  for (const [lake, name] of NAMES.entries())
    for (let pass = 0; pass < 8; pass++)
      for (let row = 0; row < 8; row++) {
        const time = new Date(Date.UTC(2020, 0, 1 + 10 * pass, lake) + 50 * row).toISOString();
        const height = 100 * lake + 0.02 * pass + 0.01 * Math.sin(row * row + pass) + change(name, pass, row);
        lines.push(`${name},${time},30,${40 + lake + 0.003 * row},${height.toFixed(4)}`);
      }
  return `${lines.join("\n")}\n`;
}

function outlines(eastOf = (_name) => 30.1) {
  const features = NAMES.map((name, lake) => {
    const corners = [
      [29.9, 39.9],
      [eastOf(name), 39.9],
      [30.1, 40.1],
      [29.9, 40.1],
    ].map(([east, north]) => [east, north + lake]);
    return { type: "Feature", properties: { name }, geometry: { type: "Polygon", coordinates: [corners] } };
  });
  return JSON.stringify({ type: "FeatureCollection", features });
}

const gauges = (metres) =>
  `lake,date,stage\nA,2020-01-01,1\nA,2020-01-11,1.02\nC,2020-01-01,2\nC,2020-01-11,${metres}\n`;

function geoid(metres) {
  const nodes = Array.from({ length: 64 }, (_, node) => `${27 + (node % 8)},${38 + (node >> 3)},${metres}\n`);
  return `lon,lat,geoid\n${nodes.join("")}`;
}

function writeInputs() {
  write("samples.csv", samples());
  write("lakes.geojson", outlines());
  write("gauges.csv", gauges(2.02));
  write("geoid.csv", geoid(35));
}

const OPTIONS = { reference: path("geoid.csv"), gauge: path("gauges.csv"), grid: false, threads: 1 };
const runInto = (out, options) =>
  runWaters(path("samples.csv"), { ...OPTIONS, waters: path("lakes.geojson"), out: path(out), ...options });

/** A copy of the first run's folder, with the inputs as they were then. */
function startAgain() {
  writeInputs();
  for (const folder of ["again", "scratch"]) rmSync(path(folder), { recursive: true, force: true });
  cpSync(path("first"), path("again"), { recursive: true });
}

/** Until the test ends, package.json reads as that of another release. */
function pretendRelease(version) {
  const { readFileSync } = fs;
  const spy = vi
    .spyOn(fs, "readFileSync")
    .mockImplementation((file, options) =>
      String(file).endsWith("/package.json") ? JSON.stringify({ version }) : readFileSync(file, options),
    );
  syncBuiltinESMExports();
  onTestFinished(() => {
    spy.mockRestore();
    syncBuiltinESMExports();
  });
}

writeInputs();
const first = await runInto("first");

describe("a run into an earlier folder", () => {
  const edit = (name, from, to) => write(name, String(read(name)).replace(from, to));
  const oneSample = (name, pass, row) => (name === "B" && pass === 3 && row === 3 ? 0.0002 : 0);

  test.each([
    ["nothing", "", () => {}],
    ["the memory", "", () => {}, { memory: 0.01 }],
    ["one sample", "B", () => write("samples.csv", samples(oneSample))],
    [
      "an outline",
      "D",
      () =>
        write(
          "lakes.geojson",
          outlines((name) => (name === "D" ? 30.11 : 30.1)),
        ),
    ],
    ["a gauge", "C", () => write("gauges.csv", gauges(2.03))],
    ["a setting", "ABCD", () => {}, { spikeSigmas: 4 }],
    ["the reference's content", "ABCD", () => write("geoid.csv", geoid(36))],
    ["the release", "ABCD", () => pretendRelease("99.0.0")],
    ["a file, now missing", "A", () => rmSync(path("again/A/biases.csv"))],
    ["a file, now damaged", "B", () => edit("again/B/levels.csv", "2020", "2021")],
    ["a file that does not belong", "B", () => write("again/B/geoid.nc", "stale")],
    ["a recorded figure", "C", () => edit("again/C/fingerprint.json", '"passes":8', '"passes":9')],
    ["the record, now cut", "D", () => write("again/D/fingerprint.json", "{")],
  ])("with a change to %s, does again only [%s] and gives the bytes of a new run", async (_, due, change, options) => {
    startAgain();
    change();
    const inodes = () => NAMES.map((name) => statSync(path(`again/${name}/summary.json`)).ino);
    const before = inodes();
    const [again, scratch] = [await runInto("again", options), await runInto("scratch", options)];
    expect(NAMES.filter((_, lake) => inodes()[lake] !== before[lake]).join("")).toBe(due);
    expect(again).toEqual({ ...scratch, unchanged: NAMES.length - due.length });
    expect(filesIn(path("again"))).toEqual(filesIn(path("scratch")));
  });

  test("does the same for lakes that the input names", async () => {
    startAgain();
    const named = { waters: undefined, watersBy: "lake" };
    expect((await runInto("again", named)).unchanged).toBe(0);
    write("samples.csv", samples(oneSample));
    expect((await runInto("again", named)).unchanged).toBe(3);
    await runInto("scratch", named);
    expect(filesIn(path("again"))).toEqual(filesIn(path("scratch")));
  });

  test("removes the parts that killed runs left", async () => {
    startAgain();
    for (const part of [".again.0123abcd.part", "again/.B.0123abcd.part", "again/A/.A.0123abcd.part"])
      write(`${part}/levels.csv`, "half");
    await runInto("again");
    expect(leftovers()).toEqual([]);
  });
});

describe("a failure to write is the run's, and changes nothing", () => {
  test.each([1, 2])("on a full disk, with %i threads", async (threads) => {
    startAgain();
    // With half of the passes, the samples fit within the limit and a lake's report does not.
    write("samples.csv", samples().replace(/^.*,2020-0(2-[12]|3-).*\n/gm, ""));
    const script = `ulimit -f 8; altistream run samples.csv --waters lakes.geojson --reference none --threads ${threads} --out again`;
    expectRefusal(await attempt(script), 1, /again: the file would pass the size limit/);
    expect(filesIn(path("again"))).toEqual(filesIn(path("first")));
    expect(leftovers()).toEqual([]);
  });

  test("when only the last lake cannot be written", async () => {
    startAgain();
    mkdirSync(path("again/D/geoid.nc"));
    const before = filesIn(path("again"));
    await expect(runInto("again", { spikeSigmas: 4 })).rejects.toThrow(/geoid.nc: is a folder/);
    expect(filesIn(path("again"))).toEqual(before);
  });

  test("when the temporary space fills while a lake is solved", async () => {
    startAgain();
    const { append } = ScratchFile.prototype;
    const full = vi.spyOn(ScratchFile.prototype, "append").mockImplementation(function (bytes) {
      if (!readdirSync(path("again")).some((name) => name.endsWith(".part"))) return append.call(this, bytes);
      throw Object.assign(new Error("no space left on device"), { code: "ENOSPC" });
    });
    await expect(runInto("again", { spikeSigmas: 4, memory: 0.001 })).rejects.toThrow(/the disk is full/);
    full.mockRestore();
    expect(filesIn(path("again"))).toEqual(filesIn(path("first")));
  });
});

test.each([
  [50, 3, { links: 50, unlisted: /with no samples\D+99,947/ }],
  [2500, 300, { links: 2000, unlisted: /with levels\D+500\D+97,200\D+another reason\D+100\D/ }],
])("the index of 100,000 outlines, with %i results and %i failures, stays small", (solved, failed, expected) => {
  const waters = Array.from({ length: 100_000 }, (_, index) => ({
    ...(index >= 100_000 - solved ? first.waters[0] : { status: index < failed ? "too few passes" : "no samples" }),
    name: `lake ${index}`,
    longitudeDegrees: index / 1000,
    latitudeDegrees: 40,
  }));
  const places = waters.map(({ longitudeDegrees: west }) => ({
    outline: [],
    bounds: { west, east: west, south: 40, north: 40 },
  }));
  const page = watersHtml({ ...first, waters }, places);
  expect(page.match(/\/report\.html"/g).length).toBe(expected.links);
  expect(page).toMatch(expected.unlisted);
  expect(page).toContain("too few passes");
  expect(page.length).toBeLessThan(500_000 + 1000 * expected.links);
});
