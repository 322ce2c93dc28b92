import { statSync, truncateSync } from "node:fs";
import { beforeAll, expect, test, vi } from "vitest";
import { tryForGrid } from "../../src/chain/grid-failure.js";
import { run, runWaters } from "../../src/index.js";
import { ScratchFile } from "../../src/io/spill/scratch.js";
import { runAsTasks } from "../support/cluster.js";
import { workspace } from "../support/command.js";

const { attempt, read, write, files, path } = workspace();
const OPTIONS = { reference: "none", threads: 1 };

/** Three parallel tracks over a lake at 400 m, each flown six times. The samples are 330 m apart. */
function tracks(samples) {
  const rows = ["lake,cycle,pass,time,lon,lat,height"];
  for (let flight = 0; flight < 18; flight++)
    for (let row = 0; row < samples; row++) {
      const time = new Date(Date.UTC(2020, 0, 1 + 9 * flight) + 50 * row).toISOString();
      const place = `${30.05 + 0.07 * (flight % 3)},${(40.05 + 0.003 * row).toFixed(3)}`;
      const height = 400 + 0.02 * Math.sin(row * row + flight);
      rows.push(`mere,${Math.floor(flight / 3)},${flight % 3},${time},${place},${height.toFixed(3)}`);
    }
  return `${rows.join("\n")}\n`;
}

beforeAll(() => {
  write("short.csv", tracks(8));
  write("long.csv", tracks(50));
});

test.each([
  ["the covariance", "short.csv", {}, /no covariance can be fitted/],
  ["collocation", "long.csv", { spacing: 5, cap: 0.05 }, /in or near the region|no part has a node/],
])("a failure in %s leaves the levels by every route, unless the grid is insisted on", async (_, name, more, cause) => {
  const [input, options] = [path(name), { ...OPTIONS, ...more }];
  const { levels, grids, noGrid } = await run(input, { ...options, out: path("plain") });
  expect(levels.map(({ levelMetres }) => levelMetres)).toEqual(Array(18).fill(expect.closeTo(400, 1)));
  expect([grids, noGrid]).toEqual([undefined, expect.stringMatching(cause)]);

  await runAsTasks([input], { ...options, out: path("tasks") }, path(`work-${name}`));
  await runWaters(input, { ...options, watersBy: "lake", out: path("waters") });
  for (const folder of ["plain", "tasks", "waters/mere"]) {
    expect(files(folder)["levels.csv"]).toBe(files("plain")["levels.csv"]);
    expect(Object.keys(files(folder))).not.toContain("geoid.nc");
    const { warnings } = JSON.parse(read(`${folder}/summary.json`));
    expect(warnings.filter((warning) => warning.startsWith("no grid: "))).toEqual([expect.stringMatching(cause)]);
  }

  const insisting = { ...options, grid: true, out: path("insisted") };
  await expect(run(input, insisting)).rejects.toThrow(cause);
  await expect(runAsTasks([input], insisting, path(`insisting-${name}`))).rejects.toThrow(cause);
  await expect(runWaters(input, { ...insisting, watersBy: "lake" })).rejects.toThrow(cause);
});

test("the command warns once, and exits with 0", async () => {
  const { code, stderr } = await attempt("altistream run short.csv --reference none --out command");
  expect([code, stderr.match(/^warning: no grid: /gm).length]).toEqual([0, 1]);
});

test("bad usage is still an error", async () => {
  await expect(run(path("long.csv"), { ...OPTIONS, spacing: 1e-6 })).rejects.toMatchObject({ name: "UsageError" });
});

test("so is a failure to write", async () => {
  vi.stubEnv("TMPDIR", path("missing"));
  const spill = () => new ScratchFile().append(new Uint8Array(2 ** 21));
  await expect(tryForGrid({ options: {} }, spill).finally(vi.unstubAllEnvs)).rejects.toThrow(/temporary space/);
});

test("and so is damage to a work folder", async () => {
  const tasks = () => runAsTasks([path("long.csv")], { ...OPTIONS, out: path("whole") }, path("damaged"));
  expect((await tasks()).grids).toBeDefined();
  const part = path("damaged/grid-1/stream.pb");
  truncateSync(part, statSync(part).size - 9);
  await expect(tasks()).rejects.toThrow(/grid-1/);
});
