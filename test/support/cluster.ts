import { expect } from "vitest";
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
  for (const name of Object.keys(theirs).filter((name) => name.endsWith(".nc")))
    expect(largestDifference(grid(`${folder}/${name}`), grid(`${expected}/${name}`))).toBeLessThan(0.001);
}
