import { expect, test } from "vitest";
import { expectSameRun, tasksOf } from "../support/cluster.js";
import { expectRefusal, workspace } from "../support/command.js";

const space = workspace();
const { call, tryCall, shell, write } = space;

write(
  "area.geojson",
  JSON.stringify({
    type: "Polygon",
    coordinates: [
      [
        [28, 41],
        [38, 41],
        [38, 46],
        [28, 46],
        [28, 41],
      ],
    ],
  }),
);
write(
  "settings.yaml",
  "spacing: 0.5\npartners: 6\nsigma: seasat=0.1\npolygon: area.geojson\ngravity-from: geoid\ntilt: false\n",
);
const planInto = (work) => `altistream plan passes.pb --config settings.yaml --work ${work} --shards 2 --out sharded`;
const PLAN = planInto("planned");
await call(`altistream simulate --passes 40 > passes.pb; ${PLAN}`);

test("tasks resume where they stopped, and give run's folder with its settings and counts", async () => {
  const plan = planInto("work");
  await call("altistream run passes.pb --config settings.yaml --threads 1 --out one");
  // These two tasks have processes of their own, as on a cluster.
  await shell(tasksOf(await call(`${plan} | sed -n '1p;3p'`), "work"));
  expect(await call(plan)).toBe("cross 1\njoin 1\nadjust 1\ngrid 1\ngrid 2\nfinish 1\n");
  expectRefusal(await tryCall("altistream task --work work --step adjust"), 1, /cross 1 is not done/);
  await call("altistream task --work work --step cross --index 2");
  await call(tasksOf(await call(`${plan} --memory 1`), "work"));
  expectSameRun(space, "sharded", "one");
  expect(await call(plan)).toBe("finish 1\n");
});

test("from a store and without a grid, tasks give the levels", async () => {
  const due = await call(`
    altistream ingest store passes.pb
    altistream run store --no-grid --out one-levels
    altistream plan store --no-grid --work levels-work --shards 1 --out levels`);
  await call(tasksOf(due, "levels-work"));
  expectSameRun(space, "levels", "one-levels");
});

test("tasks take from a store's cache what run does, and search for the rest", async () => {
  const due = await call(`
    altistream read passes.pb --until 1978-01-01 | altistream ingest partial
    altistream read passes.pb --from 1978-01-02 > later.pb
    altistream run partial later.pb --no-grid --out one-cached
    altistream plan partial later.pb --no-grid --work cached-work --shards 2 --out cached`);
  await call(tasksOf(due, "cached-work"));
  expectSameRun(space, "cached", "one-cached");
  const { edit, cross } = JSON.parse(space.read("cached/summary.json")).stages;
  expect(edit.passesFromCache).toBeGreaterThan(5);
  expect(cross.crossoversFromCache).toBeGreaterThan(5);
  expect(cross.crossoversOut).toBeGreaterThan(cross.crossoversFromCache);
});

test("run reads a polygon and a mask once, so they may be pipes", async () => {
  const nodes = [26, 34, 42].flatMap((lon) => [40, 44, 48].map((lat) => `${lon} ${lat} ${Number(lon > 26)}\n`));
  write("mask.xyz", nodes.join(""));
  const run = "altistream run passes.pb --spacing 1 --threads 1";
  await call(`${run} --polygon area.geojson --mask mask.xyz --out from-files`);
  await shell(`${run} --polygon <(cat area.geojson) --mask <(cat mask.xyz) --out from-pipes`);
  expect(space.grid("from-pipes/geoid.nc")).toEqual(space.grid("from-files/geoid.nc"));
});

test.each([
  [`${PLAN} --min-angle 9`, 1, /planned with other settings/],
  [`${PLAN} --shards 3`, 1, /planned with 2 shards/],
  [`cp passes.pb more.pb; ${PLAN} more.pb`, 1, /planned with other inputs/],
  [`${PLAN} -`, 2, /cannot read stdin/],
  [`${PLAN} .`, 2, /lies in an input folder/],
  [`${PLAN} --work .`, 2, /holds other files/],
  ["altistream task --work planned --step grid --index 3", 2, /the last is 2/],
  ["altistream task --work nowhere --step edit", 1, /has no plan.json/],
  [
    `cp area.geojson other.geojson; ${planInto("changed")} --polygon other.geojson
     echo >> other.geojson; altistream task --work changed --step edit`,
    1,
    /a file that it names has changed/,
  ],
  [
    `cp passes.pb late.pb; altistream plan late.pb --work late --shards 2 --out sharded
     cat passes.pb >> late.pb; altistream task --work late --step edit`,
    1,
    /inputs that have changed/,
  ],
])("%s is refused", async (script, code, message) => {
  expectRefusal(await tryCall(script), code, message);
});
