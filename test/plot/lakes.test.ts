import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { compare, run } from "../../src/index.js";
import { gridLayout } from "../../src/model/grid.js";
import { levelsFigure } from "../../src/plot/levels.js";
import { landAround, nodesInside, watersIn } from "../../src/plot/outline.js";
import { scratchFolder } from "../support/scratch.js";

test("passes that were not used are marked, and do not set the scale", () => {
  const rows = [10, 10.5, 60, Number.NaN, 10.2, 11].map((levelMetres, index) => ({
    track: { mission: "m", startSeconds: 1e6 * index, endSeconds: 1e6 * index },
    levelMetres,
    levelErrorMetres: 0.01,
    smoothedMetres: 10.5,
    smoothedErrorMetres: 0.01,
    flag: index === 2 || index === 3 ? "lost" : "used",
  }));
  const { body } = levelsFigure(rows, "it", 900);
  const ticks = [...body.matchAll(/text-anchor="end">([\d.]+)</g)].map(([, label]) => Number(label));
  expect([ticks[0], ticks.at(-1)]).toEqual([10, 11]);
  expect(body).toMatch(/above the scale \(1\).*no level measured \(1\)/);
  expect(body).not.toContain("NaN");
});

test("an outline with an island is the water, also when it counts longitudes another way", () => {
  const square = (low, high) => ({
    longitudeDegrees: Float64Array.of(low, high, high, low, low).map((east) => east + 350),
    latitudeDegrees: Float64Array.of(low, low, high, high, low),
  });
  const outline = [[square(0.5, 3.5), square(1.5, 2.5)]];
  const region = { west: -10, east: -6, south: 0, north: 4 };
  expect(nodesInside(outline, gridLayout(region, 1)).join("")).toBe("00000" + "01110" + "01010" + "01110" + "00000");
  expect(landAround(outline, region).map((ring) => ring[0][0])).toEqual([-10, -9.5, -8.5]);
  expect(watersIn(region, outline)).toEqual({ west: -9.5, east: -6.5, south: 0.5, north: 3.5 });
});

test("a run with a gauge gives the figures of compare, and has no maps of a table without positions", async () => {
  const out = scratchFolder();
  const dateOf = (day) => new Date(Date.UTC(2015, 0, 1 + day, 12)).toISOString();
  const table = (name, header, count, row) => {
    writeFileSync(
      join(out, name),
      `${[header, ...Array.from({ length: count }, (_, index) => row(index))].join("\n")}\n`,
    );
    return join(out, name);
  };
  const levelAt = (day) => 400 + Math.sin(day / 58);
  const input = table("in.csv", "pass,time,height", 400, (row) => {
    const pass = Math.floor(row / 10);
    return [pass + 1, dateOf(10 * pass), levelAt(10 * pass) + 0.02 * Math.sin(row * row)];
  });
  const gauge = table("gauge.csv", "date,stage_ft", 400, (day) => [
    dateOf(day).slice(0, 10),
    (levelAt(day) - 390) / 0.3048,
  ]);
  await run(input, { out, gauge, threads: 1 });
  const text = (name) => readFileSync(join(out, name), "utf8");
  const [summary, compared] = [JSON.parse(text("summary.json")), await compare(join(out, "levels.csv"), gauge)];
  expect(compared.compared).toBe(40);
  expect(compared.mean).toBeCloseTo(390, 2);
  expect(compared.std).toBeLessThan(0.02);
  expect(summary.gauge.std).toBeCloseTo(compared.std, 4);
  expect(text("report.html")).toContain("gauge, raised by the mean difference of 390.00 m");
  expect(text("report.html")).not.toMatch(/<h2>(Tracks|Crossovers)|Region|NaN|undefined/);
});
