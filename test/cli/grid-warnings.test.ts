import { beforeAll, expect, test } from "vitest";
import { workspace } from "../support/command.js";
import { steps } from "../support/grids.js";

const { call, tryCall, write } = workspace();

beforeAll(async () => {
  const node = (x, y) => `${x} ${y} ${y === 41.5 && x < 30.5 ? -9999 : 30 + Math.sin(3 * x) * Math.cos(2 * y)}\n`;
  write("holed.xyz", [...steps(41, 44, 0.25)].flatMap((y) => [...steps(30, 33, 0.25)].map((x) => node(x, y))).join(""));
  write("points.csv", "lon,lat,value\n32,43,30\n32.5,43,30\n");
  const sample = (step) => `2020-01-01T00:00:${10 + step}Z,${32 + step / 50},${42.5 + step / 20},0.1\n`;
  write("anomalies.csv", `time,lon,lat,sla\n${[...steps(0, 19, 1)].map(sample).join("")}`);
  await call("altistream covariance jordan --geoid-sigma 0.5 --distance 0.5 --out covariance.csv");
});

test.each([
  "gravity holed.xyz --covariance covariance.csv --out gravity",
  "convert holed.xyz --out copy.isg",
  "compare holed.xyz points.csv",
  "plot contour holed.xyz",
  "list anomalies.csv --records --reference holed.xyz",
  "read anomalies.csv --mean-surface holed.xyz",
  "read anomalies.csv --mask holed.xyz",
])("%s warns once of an undeclared fill", async (command) => {
  const { code, stderr } = await tryCall(`altistream ${command} -q`);
  expect(
    stderr.match(/warning: holed.xyz: masked 2 nodes with an impossible value, such as -9999/g),
    stderr,
  ).toHaveLength(1);
  expect(code).toBe(0);
});
