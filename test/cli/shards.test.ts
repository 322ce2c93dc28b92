import { pipeline } from "node:stream/promises";
import { expect, test } from "vitest";
import * as library from "../../src/index.js";
import { expectRefusal, largestDifference, workspace } from "../support/command.js";

const { call, tryCall, read, path, grid, files } = workspace();
const GRID = "--region 26.5/42.5/40/48 --spacing 0.5 --cap 0.75 --block 8";
const COLLOCATE = "altistream collocate --covariance covariance.csv --solution solution.pb --threads 1";

await call(`
  altistream simulate --passes 50 | altistream edit > passes.pb
  altistream cross passes.pb | altistream adjust > solution.pb
  altistream apply --solution solution.pb passes.pb > adjusted.pb
  altistream covariance fit adjusted.pb > covariance.csv
  altistream caps ${GRID} adjusted.pb | LC_ALL=C sort > lines.txt
  ${COLLOCATE} lines.txt --out whole`);
for (const i of [1, 2, 3]) {
  await call(`
    altistream cross --shard ${i}/3 passes.pb > cross-${i}.pb
    altistream caps ${GRID} --shard ${i}/3 adjusted.pb | LC_ALL=C sort > lines-${i}.txt
    ${COLLOCATE} --shard ${i}/3 lines-${i}.txt --out parts`);
}

async function crossoversOf(passes, options) {
  const [stage, rows] = [library.cross(options), []];
  await pipeline(passes, stage, async (items) => {
    for await (const item of items)
      for (const row of item.partners.keys())
        rows.push(
          ["timeASeconds", "timeBSeconds", "heightAMetres", "heightBMetres", "sigmaMetres"]
            .map((name) => item[name][row])
            .join(),
        );
  });
  const { rejected } = stage.tally;
  return { rows, rejected: (rejected["shallow angle"] ?? 0) + (rejected["in a gap"] ?? 0) };
}

test.each([
  ["across 180°", "180/-20", {}],
  ["across 0° and the equator, by spline", "0/0", { interpolation: "spline" }],
  ["near the pole", "10/82", { maxGap: 8 }],
  ["by quadratics", "34/43", { method: "quadratic" }],
])("shards find each crossover once, in fair shares, %s", async (_, centre, options) => {
  const passes = await library.simulate({ passes: 60, centre }).compose(library.edit()).toArray();
  const whole = await crossoversOf(passes, options);
  const shards = await Promise.all([1, 2, 3, 4, 5].map((i) => crossoversOf(passes, { ...options, shard: `${i}/5` })));
  expect(whole.rows.length).toBeGreaterThan(100);
  expect(shards.flatMap(({ rows }) => rows).sort()).toEqual(whole.rows.sort());
  expect(shards.reduce((sum, { rejected }) => sum + rejected, 0)).toBe(whole.rejected);
  for (const { rows } of shards) expect(rows.length).toBeLessThan(0.4 * whole.rows.length);
});

test("a crossover on a sample has one owner, also when most shards are empty", async () => {
  const rows = [...Array(25).keys()].flatMap((step) => [
    `1,${1e9 + step},${10 + 0.05 * (step - 12)},40,30`,
    `2,${1.1e9 + step},10,${40 + 0.05 * (step - 12)},31`,
  ]);
  const table = `pass,time,lon,lat,height\n${rows.map((row) => row.replace(/\d{10}/, (time) => new Date(1000 * time).toISOString())).join("\n")}\n`;
  const passes = await library.read().end(table).toArray();
  const found = [];
  for (let i = 1; i <= 60; i++) found.push(...(await crossoversOf(passes, { shard: `${i}/60` })).rows);
  expect(found).toHaveLength(1);
});

test("adjust gives the one-machine solution, byte for byte, from shards in any order", async () => {
  await call("cat cross-3.pb cross-1.pb cross-2.pb | altistream adjust > joined.pb");
  expect(read("joined.pb").equals(read("solution.pb"))).toBe(true);
});

test("merged parts are the whole grid, byte for byte, also after a shard runs again", async () => {
  const before = read("parts/part-2-of-3.pb");
  await call(`${COLLOCATE} --shard 2/3 lines-2.txt --out parts; altistream merge parts --out merged`);
  expect(read("parts/part-2-of-3.pb").equals(before)).toBe(true);
  expect(Object.keys(files("parts"))).toEqual(["part-1-of-3.pb", "part-2-of-3.pb", "part-3-of-3.pb"]);
  expect(files("merged")).toEqual(files("whole"));
});

test("the lines of all shards together are whole", async () => {
  await call(`LC_ALL=C sort -m lines-?.txt | ${COLLOCATE} --out together`);
  expect(files("together")).toEqual(files("whole"));
});

test("the library shards whole lines, with shards to spare, and merges their files", async () => {
  const [covariance, solution] = [
    await library.loadCovariance(path("covariance.csv")),
    await library.loadSolution(path("solution.pb")),
  ];
  const sizes = [];
  for (let i = 1; i <= 20; i++) {
    const stage = library.collocate({ covariance, solution, threads: 1, shard: `${i}/20` });
    const [part] = await stage.end(String(read("lines.txt")).split("\n")).toArray();
    sizes.push(part.nodes.length);
    await library.writeGrids(path("many"), part);
  }
  expect(sizes).toContain(0);
  const [merged] = await library.readParts(path("many")).compose(library.merge()).toArray();
  await library.writeGrids(path("many"), merged);
  expect(largestDifference(grid("many/gravity.nc"), grid("whole/gravity.nc"))).toBe(0);
  const [whole] = await library
    .collocate({ covariance, solution, threads: 1 })
    .end(String(read("lines.txt")).split("\n"))
    .toArray();
  expect(merged.validation.samples).toBe(whole.validation.samples);
  expect(merged.validation.z).toBeCloseTo(whole.validation.z, 10);
});

const MERGE = "altistream merge --out refused parts/part-1-of-3.pb parts/part-2-of-3.pb";
const ADJUST = "altistream adjust --out refused cross-1.pb cross-2.pb";
test.each([
  [ADJUST, 1, /part 3\/3 of the crossovers is missing/],
  [`${ADJUST} cross-3.pb cross-2.pb`, 1, /part 2\/3 of the crossovers is given twice/],
  [`altistream cross -q --shard 3/4 passes.pb | ${ADJUST} -`, 1, /the same N/],
  [`altistream cross -q --shard 3/3 --min-angle 9 passes.pb | ${ADJUST} -`, 1, /other inputs or settings/],
  [`altistream cross -q --shard 3/3 adjusted.pb | ${ADJUST} -`, 1, /other inputs or settings/],
  [`${COLLOCATE} lines-1.txt --out refused`, 1, /parts 2\/3, 3\/3 of the cap lines in lines-1.txt are missing/],
  [`${COLLOCATE} lines-1.txt --shard 2/3 --out refused`, 1, /lines of shard 1\/3, not 2\/3/],
  [MERGE, 1, /part 3\/3 of the grid is missing/],
  [`${MERGE} parts`, 1, /part 1\/3 of the grid is given twice/],
  [`${COLLOCATE} -q lines-3.txt --shard 3/3 --local-mean --out other; ${MERGE} other`, 1, /other inputs or settings/],
  [`head -c -9 parts/part-3-of-3.pb | ${MERGE} -`, 1, /ends without its trailer/],
  ["altistream merge whole --out refused", 1, /no parts to merge/],
  ["altistream cross --shard 0/3 passes.pb", 2, /I from 1 to N/],
])("%s is refused, and leaves no result", async (script, code, message) => {
  expectRefusal(await tryCall(script), code, message);
  expect(() => read("refused")).toThrow(/ENOENT/);
});
