import { afterEach, expect, test, vi } from "vitest";
import { runOptions } from "../../src/chain/options.js";
import { runChain } from "../../src/chain/run.js";
import { withProgress } from "../../src/cli/progress.js";
import { encode, simulate } from "../../src/index.js";
import { expectRefusal, workspace } from "../support/command.js";
import { streamOf } from "../support/passes.js";

const { call, tryCall, shell, read } = workspace();
await call("altistream simulate --passes 20 | altistream edit | tee passes.pb | altistream cross > crossovers.pb");
const ran = await tryCall("altistream run passes.pb --spacing 0.5 --threads 1 --out run");

test("run points to its report, and shows no progress in a pipe", () => {
  expect(ran.stderr).toMatch(/\nreport {6}run\/report.html\n$/);
  expect(ran.stderr).not.toContain("\r");
});

test.each([
  ["tracks passes.pb", "passes)"],
  ["profiles passes.pb --solution run/solution.pb", "smoothing spline"],
  ["contour run/gravity.nc --errors", "Gravity anomaly error (mGal)"],
  ["contour --offset 20 < run/geoid.nc", "Height less 20 (m)"],
  ["crossovers --solution run/solution.pb < crossovers.pb", "After adjustment"],
  ["covariance run/covariance.csv --passes passes.pb --empirical run/covariance.csv", "empirical, along track"],
  ["levels run/solution.pb", "Level above the reference (m)"],
])("plot %s writes SVG", async (words, label) => {
  const svg = await call(`altistream plot ${words}`);
  expect(svg).toMatch(/^<svg .*<\/svg>\n$/);
  expect(svg).toContain(label);
  expect(svg).not.toMatch(/NaN|Infinity|undefined/);
});

test("a name that ends in .png gives a PNG of the width asked for, with its text, and the same bytes again", async () => {
  const plot = "altistream plot levels run/solution.pb --width 600";
  await shell(`${plot} --title A --to png > again`);
  await call(`${plot} --title A --out a.png; ${plot} --title B --out b.png`);
  expect([read("a.png").toString("latin1", 1, 4), read("a.png").readUInt32BE(16)]).toEqual(["PNG", 600]);
  expect(read("again").equals(read("a.png"))).toBe(true);
  expect(read("b.png").equals(read("a.png"))).toBe(false);
});

test("the wrong input or option is refused in a line", async () => {
  expectRefusal(await tryCall("altistream plot contour passes.pb"), 1, /not a grid/);
  expectRefusal(await tryCall("altistream plot contour run/geoid.nc --quantity gravity"), 2, /is in m;/);
  expectRefusal(await tryCall("altistream plot levels run/solution.pb --to geojson"), 2, /--to/);
});

afterEach(() => vi.unstubAllGlobals());

test("on a terminal progress is one line, which is cleared even after a failure", async () => {
  let shown = "";
  const stderr = { isTTY: true, columns: 80, write: (text) => (shown += text) };
  vi.stubGlobal("process", { ...process, env: {}, stderr });
  const work = withProgress(async ({ read, edit }) => {
    read.count("samplesIn", 200);
    edit.count("samplesIn", 50);
    throw new Error("failed");
  });
  await expect(work).rejects.toThrow("failed");
  expect(shown.split("\r\x1b[K")).toEqual(["", "reading: 200 samples", "editing: 25%", ""]);
});

test("progress names the covariance's fit while it is being made", async () => {
  const stderr = { isTTY: true, columns: 80, write: () => {} };
  vi.stubGlobal("process", { ...process, env: {}, stderr });
  const sources = streamOf([{ name: "sea", chunks: simulate({ passes: 20 }).pipe(encode()) }]);
  let fittedWhenShown = "never shown";
  await withProgress((tallies) => {
    stderr.write = (text) => {
      if (text.includes("fitting the covariance") && fittedWhenShown === "never shown")
        fittedWhenShown = tallies.covariance.counts.samplesFitted;
    };
    return runChain(sources, runOptions.parse({ spacing: 1, threads: 1 }), tallies);
  });
  expect(fittedWhenShown).toBeUndefined();
});

test("levels from anomalies are said to be above the mean sea surface, in the summary, report and plot", async () => {
  const { stdout, stderr } = await tryCall(`
    altistream read passes.pb --to csv | sed '1s/height/sla/' > anomalies.csv
    altistream run anomalies.csv --out anomalies
    altistream plot levels anomalies/solution.pb`);
  for (const text of [stderr, stdout, read("anomalies/report.html").toString()]) {
    expect(text).toContain("above the mean sea surface");
    expect(text).not.toContain("above the reference");
  }
});
