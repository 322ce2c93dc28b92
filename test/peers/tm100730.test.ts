import { expect, test } from "vitest";
import { loadCovariance } from "../../src/index.js";
import { worstDifference } from "../support/answers.js";
import { workspace } from "../support/command.js";
import { python, shared } from "../support/shared.js";

const { shell, path } = workspace();

test("the 1989 pipeline gives the simulated Black Sea's geoid within 10 cm and its gravity within 7 mGal", async () => {
  const archive = shared("data/simulated-black-sea/archive.vbs");
  await shell(`altistream run "${archive}" --config "$CHECKOUT/pipelines/tm100730.yaml" --out result`);
  const truth = shared("data/simulated-black-sea/truth.csv");
  const { geoid, gravity } = JSON.parse(python([shared("tools/score.py"), path("result"), truth]));
  expect(geoid.std).toBeLessThan(0.1);
  expect(gravity.std).toBeLessThan(7);
  expect(Math.min(geoid.covered, gravity.covered)).toBeGreaterThanOrEqual(0.98);
});

test("the listing's constants give the table made with SciPy, to 1e-10 of each column's peak", async () => {
  await shell(`altistream covariance jordan --geoid-sigma 1.27 --gravity-sigma 11.2 --distance 0.38 \\
    --step 0.25 --max 10 --to legacy > jordan.txt`);
  const { table } = await loadCovariance(path("jordan.txt"));
  const known = (await loadCovariance(shared("data/legacy/jordan-covariance.txt"))).table;
  expect(table.distanceDegrees).toEqual(known.distanceDegrees);
  for (const column of ["geoid", "cross", "gravity"])
    expect(worstDifference(table[column], known[column]) / known[column][0]).toBeLessThan(1e-10);
});
