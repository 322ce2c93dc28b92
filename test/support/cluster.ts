import { expect } from "vitest";
import { makePlan } from "../../src/chain/cluster/plan.js";
import { dueTasks, runTask } from "../../src/chain/cluster/tasks.js";
import { pipelineOptions } from "../../src/chain/options.js";
import { largestDifference } from "./command.js";

/** Two result folders have the same files, settings, solution and counts, and grids within 1 mm and 0.001 mGal. */
export function expectSameRun({ files, grid }, folder, expected) {
  const [ours, theirs] = [files(folder), files(expected)];
  expect(Object.keys(ours)).toEqual(Object.keys(theirs));
  for (const name of ["pipeline.yaml", "solution.pb", "biases.csv", "levels.csv", "covariance.csv"])
    expect(ours[name] === theirs[name], name).toBe(true);
  expect(JSON.parse(ours["summary.json"])).toEqual(
    JSON.parse(theirs["summary.json"], (_, value) =>
      typeof value === "number" && !Number.isInteger(value) ? expect.closeTo(value, 4) : value,
    ),
  );
  expect(leftOutOf(ours["report.html"]) === leftOutOf(theirs["report.html"]), "what was left out").toBe(true);
  for (const name of Object.keys(theirs).filter((name) => name.endsWith(".nc")))
    expect(largestDifference(grid(`${folder}/${name}`), grid(`${expected}/${name}`))).toBeLessThan(0.001);
}

const leftOutOf = (html) => /<h2>What was left out.*?<h2>/s.exec(html)[0];

/** The commands that do the tasks that `plan` printed. */
export const tasksOf = (due, work) =>
  due.replace(/^(\w+) (\d+)$/gm, `altistream task --work ${work} --step $1 --index $2`);

/** Plans a run in two shards, does its tasks in this process, and gives the result of the last. */
export async function runAsTasks(inputs, { out, ...options }, work) {
  const plan = await makePlan(inputs, { ...pipelineOptions.parse(options), out, work, shards: 2 });
  const tasks = dueTasks(plan);
  for (const task of tasks.slice(0, -1)) await runTask(plan, task);
  return runTask(plan, tasks.at(-1));
}
