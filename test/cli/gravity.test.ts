import { expect, test } from "vitest";
import { empiricalCovariance, gravity, loadCovariance } from "../../src/index.js";
import { loadGrid } from "../../src/io/grids/grids.js";
import { rms, worstDifference } from "../support/answers.js";
import { expectRefusal, largestDifference, workspace } from "../support/command.js";
import { gridBytes } from "../support/fields.js";

const { call, tryCall, path, read, write, grid, files } = workspace();
const REGION = "--region 30/36/41/45";
const GRAVITY =
  "altistream gravity full/geoid.nc --covariance model.csv --reference egm96 --max-degree 120 --noise 0.01";

await call(`
  altistream reference ${REGION} --out full
  altistream reference ${REGION} --max-degree 120 --out low
  altistream reference --region 30/35/41/45 --out narrow
  altistream covariance jordan --geoid-sigma 1 --distance 0.4 > model.csv`);

test("EGM96's geoid gives its gravity, and each reference gets an rms and a difference grid", async () => {
  await call(`${GRAVITY} --compare egm96,egm96@36,low/geoid.nc+low/gravity.nc --out both`);
  const [, ...rows] = String(read("both/convergence.csv")).trim().split("\n");
  const [removed, full, lowest, pair] = rows.map((row) => Number(row.split(",")[5]));
  expect(full).toBeLessThan(0.3 * removed);
  expect(lowest).toBeGreaterThan(removed);
  expect(pair).toBeCloseTo(removed, 5);
  const known = grid("full/gravity.nc").values;
  const expected = grid("both/gravity.nc").values.map((value, node) => value - known[node]);
  expect(worstDifference((await loadGrid(path("both/difference-1.nc"))).values, expected)).toBeLessThan(1e-9);
  expect(rms(expected)).toBeCloseTo(full, 5);

  await call(`${GRAVITY} --direction to-gravity --out both`);
  const left = ["convergence.csv", "difference.nc", "gravity.nc", "last-covariance.csv", "spectra.csv"];
  expect(Object.keys(files("both")).sort()).toEqual(left);
});

test("what lies under the mask is neither used nor predicted", async () => {
  const { layout, values } = grid("full/geoid.nc");
  const water = values.map((_, node) => Number(node % layout.columns > 5));
  write("mask.nc", gridBytes({ layout, values: water }, "mask"));
  write("spoilt.nc", gridBytes({ layout, values: values.map((value, node) => value + (1 - water[node])) }, "geoid"));
  const options = { covariance: await loadCovariance(path("model.csv")), maxDegree: 120, mask: path("mask.nc") };
  const [clean, spoilt] = [await gravity(path("full/geoid.nc"), options), await gravity(path("spoilt.nc"), options)];
  expect(spoilt.gravity).toEqual(clean.gravity);
  expect(clean.gravity.values.map((value) => Number(!Number.isNaN(value)))).toEqual(water);
  const { tally } = await empiricalCovariance(path("spoilt.nc"), path("full/gravity.nc"), {
    mask: path("mask.nc"),
    maxDegree: 120,
  });
  expect(tally.rejected).toEqual({ "on land": 6 * layout.rows });
});

test("an empirical table starts at the mean square residual, in either form, and has a spectrum", async () => {
  const empirical = "altistream covariance empirical full/geoid.nc full/gravity.nc --max-degree 120";
  await call(`${empirical} --to legacy > empirical.txt`);
  const low = grid("low/geoid.nc").values;
  const { table } = await loadCovariance(path("empirical.txt"));
  expect(table.geoid[0]).toBeCloseTo(rms(grid("full/geoid.nc").values.map((value, node) => value - low[node])) ** 2, 9);
  expect(await call(`${empirical} | altistream covariance spectrum`)).toMatch(/^frequency,cnn,cng,cgg\n0,/);
});

test("run's second step is the gravity command, and a table serves as its model does", async () => {
  const run = `altistream run passes.pb ${REGION} --cap 0.3 --threads 1 --gravity-from geoid --gravity-cap 1 --gravity-noise 0.1`;
  await call(`
    altistream simulate --passes 50 > passes.pb
    ${run} --geoid-sigma 1 --distance 0.4 --out modelled
    ${run} --covariance model.csv --out tabled
    altistream gravity modelled/geoid.nc --covariance model.csv --cap 1 --noise 0.1 --out second`);
  for (const folder of ["tabled", "second"])
    expect(largestDifference(grid(`${folder}/gravity.nc`), grid("modelled/gravity.nc"))).toBe(0);
});

test.each([
  [`${GRAVITY} --out full`, 2, /would replace the input/],
  [`${GRAVITY} --direction to-geoid --out no`, 1, /a gravity grid needs gravity anomalies/],
  [`${GRAVITY} --direction to-gravity --iterations 2 --out no`, 2, /goes both ways/],
  [`${GRAVITY} --cap 0.1 --out no`, 1, /wider --cap/],
  [`${GRAVITY} --errors narrow/geoid.nc --out no`, 1, /same nodes/],
  ["altistream covariance empirical full/gravity.nc full/geoid.nc", 1, /a geoid grid needs heights/],
  ["altistream covariance empirical full/geoid.nc narrow/gravity.nc", 1, /same nodes/],
  ["altistream covariance empirical full/geoid.nc full/gravity.nc", 1, /is the reference egm96 itself/],
  ["altistream run none.pb --distance 0.4 --out no", 2, /needs both/],
])("%s is refused", async (script, code, message) => expectRefusal(await tryCall(script), code, message));
