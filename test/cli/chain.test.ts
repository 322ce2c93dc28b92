import { existsSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { expectRefusal, largestDifference, workspace } from "../support/command.js";

const { call, tryCall, shell, start, path, read, write, files, grid, leftovers } = workspace();
const GRID = "--region 26.5/42.5/40/48 --spacing 0.5";
const COLLOCATE = "altistream collocate --covariance covariance.csv --solution solution.pb";

await call(`
  altistream simulate --passes 24 --to geodyn --out archive.vbs
  altistream run archive.vbs ${GRID} --cap 0.75 --threads 1 --out run
  altistream read archive.vbs | altistream edit | altistream fit > passes.pb
  altistream cross passes.pb | altistream adjust > solution.pb
  altistream apply --solution solution.pb passes.pb > adjusted.pb
  altistream covariance fit adjusted.pb > covariance.csv
  altistream caps ${GRID} --cap 0.75 adjusted.pb | tee unsorted.txt | LC_ALL=C sort | tee sorted.txt |
    ${COLLOCATE} --out chain`);

function expectSameGrids(first, second) {
  for (const name of ["geoid.nc", "gravity.nc"]) {
    expect(largestDifference(grid(`${first}/${name}`), grid(`${second}/${name}`))).toBeLessThan(1e-6);
  }
}

test("the chain by hand gives run's grids, solution and covariance", () => {
  expectSameGrids("chain", "run");
  for (const name of ["solution.pb", "covariance.csv"]) expect(read(name).equals(read(`run/${name}`))).toBe(true);
});

test("pipelines/unix-sort.sh gives run's grids, also for a part of the sea", async () => {
  await shell(`"$CHECKOUT/pipelines/unix-sort.sh" 30/36/41.5/45 0.5 script < archive.vbs`);
  await call("altistream run archive.vbs --region 30/36/41.5/45 --spacing 0.5 --threads 1 --out part");
  expectSameGrids("script", "part");
  expect(leftovers()).toEqual([]);
});

test("altistream sort gives the bytes of LC_ALL=C sort", async () => {
  expect(await call("altistream sort --memory 0.01 unsorted.txt")).toBe(String(read("sorted.txt")));
});

test("threads, memory, gzip and stdin change no byte of run's folder", async () => {
  await call(`gzip < archive.vbs | altistream run ${GRID} --cap 0.75 --threads 2 --memory 0.01 --out spilled`);
  expect(files("spilled")).toEqual(files("run"));
  expect(leftovers()).toEqual([]);
});

test("a folder of parts, one of them gzipped, gives the grids of the whole", async () => {
  await call(`mkdir -p parts/below
    altistream read archive.vbs --region 0/34/0/90 | gzip > parts/west.gz
    altistream read archive.vbs --region 34/90/0/90 --to geodyn > parts/below/east
    altistream run parts ${GRID} --cap 0.75 --threads 1 --out joined`);
  expectSameGrids("joined", "run");
});

test("the written pipeline.yaml repeats the run, and flags override it", async () => {
  await call(`altistream run archive.vbs --config run/pipeline.yaml --threads 1 --out again
    echo 'tilt: true' | cat run/pipeline.yaml - > tilted.yaml
    altistream run archive.vbs --config tilted.yaml --no-tilt --spacing 1 --threads 1 --out coarse`);
  expect(files("again")).toEqual(files("run"));
  expect(files("coarse")["pipeline.yaml"]).toBe(
    files("run")["pipeline.yaml"].replace("spacing: 0.5", "spacing: 1").replace("datum:", "tilt: false\ndatum:"),
  );
  expect(grid("coarse/geoid.nc").layout).toMatchObject({ columns: 17, rows: 9 });
});

test("a sea gives the same grid across 0° and 180°, however its region is written", async () => {
  const grids = [];
  for (const [centre, region] of [
    ["0/-20", "-8/8/-24/-16"],
    ["0/-20", "352/8/-24/-16"],
    ["180/-20", "172/-172/-24/-16"],
  ]) {
    await call(`altistream simulate --passes 20 --centre ${centre} --reference none --to csv |
      altistream run --region ${region} --spacing 1 --reference none --threads 1 --out moved`);
    const moved = grid("moved/geoid.nc");
    expect(moved.layout.westDegrees).toBe(Number.parseFloat(region));
    grids.push({ ...moved, layout: { ...moved.layout, westDegrees: 0 } });
  }
  for (const other of grids.slice(1)) expect(largestDifference(grids[0], other)).toBeLessThan(0.001);
});

const lines = String(read("sorted.txt")).trimEnd().split("\n");
const late = lines.length - 20;
const coarser = (await call(`altistream caps ${GRID} --cap 1 adjusted.pb`)).trimEnd().split("\n");
const text = (given) => `${given.join("\n")}\n`;

describe.each([1, 2])("collocate with %i threads", (threads) => {
  const command = `${COLLOCATE} --threads ${threads} --out refused`;

  // Stdin stays open, as it does while an earlier stage is still at work.
  test.concurrent.each([
    ["unsorted", lines.toSpliced(late, 0, lines[0]), `line ${late + 1}: the lines are not sorted`],
    ["repeated", lines.toSpliced(late, 0, lines[late]), `line ${late + 2}: repeats`],
    ["damaged", lines.with(late, lines[late].slice(0, -9)), `line ${late + 1}: its checksum`],
    ["mixed", [...lines, ...coarser].sort(), "another region, spacing, cap or block"],
  ])("refuses %s lines at once", async (_, given, message) => {
    const { child, done } = start(`exec ${command}`);
    child.stdin.write(text(given));
    expectRefusal(await done, 1, message);
    expect(existsSync(path("refused"))).toBe(false);
  });

  test.each([
    ["a line", lines.toSpliced(late, 1), `caps wrote ${lines.length - 1}, and ${lines.length - 2} arrived`],
    ["the end", lines.slice(0, late), "the tally line is missing"],
  ])("refuses lines that lack %s", async (_, given, message) => {
    write("lacking.txt", text(given));
    expectRefusal(await tryCall(`${command} lacking.txt`), 1, message);
    expect(existsSync(path("refused"))).toBe(false);
  });

  test("refuses a covariance table that is too short", async () => {
    await call("head -20 covariance.csv | cut -d, -f1-4 > short.csv");
    expectRefusal(await tryCall(`${command} sorted.txt --covariance short.csv`), 1, /table ends at/);
  });
});

test("with --partial, whole blocks of lines give their nodes of the whole grid", async () => {
  write("part.txt", text(lines.filter((line) => line < "00000004")));
  await call(`${COLLOCATE} part.txt --partial --threads 1 --out south`);
  const [part, whole] = [grid("south/geoid.nc").values, grid("chain/geoid.nc").values];
  const firstOfNorth = 4 * 2 * 33;
  expect(part.subarray(0, firstOfNorth)).toEqual(whole.subarray(0, firstOfNorth));
  expect(part.subarray(firstOfNorth).every(Number.isNaN)).toBe(true);
});
