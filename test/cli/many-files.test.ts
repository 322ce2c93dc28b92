import { beforeAll, expect, test } from "vitest";
import { describeFiles } from "../../src/cli/file-progress.js";
import { tasksOf } from "../support/cluster.js";
import { expectRefusal, workspace } from "../support/command.js";
import { netcdfFile } from "../support/products.js";

const { call, tryCall, shell, attempt, write, read } = workspace();
const [FILES, ROWS] = [660, 20];
const REGION = "--region 10/20/-30/30";

/** A pass spans three files, and every other pass lies east of the region. */
function part(file, change = {}) {
  const pass = Math.floor(file / 3);
  const along = Array.from({ length: ROWS }, (_, row) => (file % 3) * ROWS + row);
  return netcdfFile(
    {
      time: { values: along.map((step) => 4000 * pass + step), units: "seconds since 2020-01-01" },
      lon: { values: along.map((step) => 12 + 20 * (pass % 2) + step / 50), units: "degrees_east" },
      lat: { values: along.map((step) => step / 20), units: "degrees_north" },
      ssh: { values: along.map((step) => (step === 7 ? Number.NaN : 15 + step / 100)), units: "m" },
      ...change,
    },
    { mission: "saral", cycle: 1, pass: pass + 1, ellipsoid: "wgs84" },
  );
}

beforeAll(() => {
  for (let file = 0; file < FILES; file++) write(`passes/${1000 + file}.nc`, part(file));
  for (let note = 0; note < 12; note++) write(`passes/${1000 + 50 * note}.txt`, "No data are in here.\n");
});

test("threads change no byte and no count, and passes that span files are joined", async () => {
  const readWith = (threads) => tryCall(`altistream read passes ${REGION} --threads ${threads} --out ${threads}.pb`);
  const [one, three] = [await readWith(1), await readWith(3)];
  expect(one.stderr).toMatch("6490 samples in, 330 files outside selection, 110 passes out, 6490 samples out");
  expect(one.stderr).toMatch("no height: 110, file that is not altimetry: 12, outside the region: 6600");
  expect(one.stderr.match(/warning: skipped/g)).toHaveLength(10);
  expect(three).toEqual(one);
  expect(read("3.pb").equals(read("1.pb"))).toBe(true);
});

test("with threads, a failure is that of the first bad file, and an empty selection says what was there", async () => {
  for (const name of ["a", "b"]) write(`bad/${name}.nc`, part(0).subarray(0, -8));
  expectRefusal(await attempt("altistream read passes bad --threads 2 --out bad.pb"), 1, /bad\/a\.nc: variable/);
  const empty = await tryCall("altistream read passes --pass 900 --mission saral --threads 2 --out none.pb");
  expectRefusal(empty, 1, /another pass: 13200.*the input has the mission "saral"; passes 1 to 220/);
});

test("read tasks give the water bodies of run, though a share ends within a pass", async () => {
  const outline = [10, 20, 20, 10, 10].map((east, corner) => [east, corner === 2 || corner === 3 ? 4 : -1]);
  write("sea.geojson", JSON.stringify({ type: "Polygon", coordinates: [outline] }));
  const inputs = Array.from({ length: 20 }, (_, file) => `passes/${1000 + file}.nc`);
  const words = `${inputs.join(" ")} --waters sea.geojson --no-grid`;
  const tasks = await call(`altistream run ${words} --out whole
    altistream plan ${words} --work work --shards 3 --out sharded`);
  expect(tasks).toMatch(/^read 1\nread 2\nread 3\nsplit 1\n/);
  await call(tasksOf(tasks, "work"));
  await shell("diff -r whole sharded; grep -q ,ok, sharded/waters.csv");

  await shell("rm -r work/split-1; truncate -s -4 work/read-2/portions.bin");
  expectRefusal(await tryCall("altistream task --work work --step split"), 1, /read-2: is damaged/);
});

test("the time left follows from the pace so far", () => {
  expect(describeFiles(10, 1000, 0.5)).toBe("10 of 1000 files");
  expect(describeFiles(250, 1000, 10)).toBe("250 of 1000 files, 30 s left");
  expect(describeFiles(1000, 61_000, 10)).toBe("1000 of 61000 files, 10 min left");
  expect(describeFiles(1000, 901_000, 10)).toBe("1000 of 901000 files, 2.5 h left");
});
