import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { expectSameRun } from "../support/cluster.js";
import { workspace } from "../support/command.js";
import { netcdfFile } from "../support/products.js";
import { shared } from "../support/shared.js";
import { startSlurm } from "../support/slurm.js";

const space = workspace();
const { shell, attempt, path, read, write } = space;
const ARCHIVE = `"${shared("data/simulated-black-sea/archive.vbs")}" --config "$CHECKOUT/pipelines/black-sea.yaml"`;
const BOUNDED = `${ARCHIVE} --partners 6`;
const NETCDF = "netcdf --region 28/38/41/46 --spacing 0.5";

/** Cuts the samples into 11 files of equal length, so that each file, and so each share, ends within a pass. */
function writeNetcdfFolder(csv) {
  const rows = csv
    .trim()
    .split("\n")
    .slice(1)
    .map((line) => line.split(","));
  const length = Math.ceil(rows.length / 11);
  for (let file = 0; file < 11; file++) {
    const column = (index, read = Number) =>
      rows.slice(file * length, (file + 1) * length).map((row) => read(row[index]));
    const variables = {
      cycle: column(1),
      pass: column(2),
      time: { values: column(3, Date.parse), units: "milliseconds since 1970-01-01" },
      lon: { values: column(4), units: "degrees_east" },
      lat: { values: column(5), units: "degrees_north" },
      ssh: { values: column(6), units: "m" },
    };
    write(`netcdf/${10 + file}.nc`, netcdfFile(variables, { mission: "saral", ellipsoid: "wgs84" }));
  }
}

// The command, but a task fails once for each line that names it in the file `faults`.
write(
  "flaky",
  `#!/usr/bin/env bash
cd "${path(".")}"
if [ "$1" = task ]; then
  echo "$5 $7 \${SLURMD_NODENAME:-}" >> started
  [ "$(grep -c "^$5 $7 " started)" -gt "$(grep -cx "$5 $7" faults)" ] || exit 1
fi
exec altistream "$@"
`,
);

let slurm = { config: "", stop() {} };
const onSlurm = (script) => `export SLURM_CONF=${slurm.config}; ${script}`;
const UNTIL_QUEUE_IS_EMPTY = 'while queue=$(squeue -h); [ -n "$queue" ]; do sleep 0.3; done';

beforeAll(async () => {
  slurm = await startSlurm();
  await shell(`chmod +x flaky; altistream run ${ARCHIVE} --out all; altistream run ${BOUNDED} --out bounded`);
  writeNetcdfFolder(await shell("altistream simulate --passes 60 --to csv"));
  await shell(`altistream run ${NETCDF} --out from-netcdf`);
  await shell(onSlurm(`timeout 60 bash -c 'until [ "$(sinfo -h -t idle -o %D)" = 2 ]; do sleep 0.3; done'`));
});
afterAll(async () => {
  await attempt(onSlurm(`scancel --partition test; timeout 30 bash -c '${UNTIL_QUEUE_IS_EMPTY}'`));
  await slurm.stop();
});

/** Runs a recipe to its end, and gives the tasks that it started. */
async function cook(recipe, words, faults) {
  write("faults", faults.map((fault) => `${fault}\n`).join(""));
  write("started", "");
  const command = `ALTISTREAM=./flaky PARALLEL="--jobs 2" "$CHECKOUT/pipelines/${recipe}.sh" ${words}`;
  const outcome = await attempt(recipe === "slurm" ? onSlurm(`${command}; ${UNTIL_QUEUE_IS_EMPTY}`) : command);
  const started = String(read("started"))
    .split("\n")
    .filter(Boolean)
    .map((line) => line.split(" "));
  const tasks = started.map(([step, index]) => `${step} ${index}`).sort();
  return { ...outcome, tasks, nodes: new Set(started.map(([, , node]) => node)) };
}

describe.each(["parallel", "slurm"])("%s", (recipe) => {
  test("gives the one-machine folder when tasks fail once", async () => {
    const words = `${ARCHIVE} --work "${recipe}'s work" --shards 3 --out ${recipe}-all`;
    const { code, stderr, tasks, nodes } = await cook(recipe, words, ["cross 2", "grid 3"]);
    expect(code, stderr).toBe(0);
    expect(tasks.filter((task, at) => task === tasks[at - 1])).toEqual(["cross 2", "grid 3"]);
    expect(nodes).toEqual(new Set(recipe === "slurm" ? ["n1", "n2"] : [""]));
    expectSameRun(space, `${recipe}-all`, "all");
  });

  test("shards the reading of a folder of netCDF files, and gives the one-machine folder", async () => {
    const words = `${NETCDF} --work ${recipe}-netcdf-work --shards 3 --out ${recipe}-netcdf`;
    const { code, stderr, tasks } = await cook(recipe, words, ["read 2"]);
    expect(code, stderr).toBe(0);
    expect(tasks.filter((task) => task.startsWith("read"))).toEqual(["read 1", "read 2", "read 2", "read 3"]);
    expectSameRun(space, `${recipe}-netcdf`, "from-netcdf");
  });

  test("past the partner bound, stops at a task that keeps failing, and resumes to the one-machine folder", async () => {
    const words = `${BOUNDED} --work=${recipe}-work --shards 2 --out ${recipe}-bounded`;
    const stopped = await cook(recipe, words, ["cross 2", "cross 2", "cross 2"]);
    expect(stopped.code).toBe(recipe === "slurm" ? 0 : 1);
    expect(stopped.tasks).toEqual(["cross 1", "cross 2", "cross 2", "cross 2", "edit 1"]);
    expect(() => space.files(`${recipe}-bounded`)).toThrow(/ENOENT/);

    const refused = await cook(recipe, `${words} --spacing 0.5`, []);
    expect(refused).toMatchObject({ code: 1, tasks: [], stderr: expect.stringMatching(/other settings/) });

    const resumed = await cook(recipe, words, []);
    expect(resumed.tasks).toEqual(["adjust 1", "cross 2", "finish 1", "grid 1", "grid 2", "join 1"]);
    expectSameRun(space, `${recipe}-bounded`, "bounded");
  });
});

test("a job that Slurm refuses takes the rest of the chain with it", async () => {
  const recipe = `"$CHECKOUT/pipelines/slurm.sh" ${ARCHIVE} --work refused-work --shards 2 --out refused`;
  const { code, stderr } = await attempt(onSlurm(`SINGLE_OPTIONS=--hold SHARD_OPTIONS="--partition none" ${recipe}`));
  expect(stderr).toMatch(/invalid partition/i);
  expect(code).toBe(1);
  expect(await shell(onSlurm("squeue -h"))).toBe("");
});
