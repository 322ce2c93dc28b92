import { describe, expect, test } from "vitest";
import { plotContour } from "../../src/index.js";
import { columnLongitude, gridLayout, rowLatitude } from "../../src/model/grid.js";
import { chooseLevels, colourClasses } from "../../src/plot/colours.js";
import { isolines } from "../../src/plot/isolines.js";
import { mapFrame } from "../../src/plot/map.js";
import { seaNodes, seaNodesOf } from "../../src/plot/shore.js";

function gridOf([west, east, south, north], spacing, valueAt) {
  const layout = gridLayout({ west, east, south, north }, spacing);
  const values = new Float64Array(layout.columns * layout.rows).map((_, node) =>
    valueAt(columnLongitude(layout, node % layout.columns), rowLatitude(layout, Math.floor(node / layout.columns))),
  );
  return { layout, values };
}

async function contoursOf(grid, options) {
  const { features } = JSON.parse(String(await plotContour(grid, { to: "geojson", ...options })));
  return features.map(({ properties, geometry }) => ({ ...properties, lines: geometry.coordinates }));
}

const lengthOf = (lines) =>
  lines
    .flatMap((line) => line.slice(1).map(([x, y], place) => Math.hypot(x - line[place][0], y - line[place][1])))
    .reduce((a, b) => a + b);

describe("contours", () => {
  const cone = gridOf([-5, 5, -5, 5], 0.1, (x, y) => 100 + Math.hypot(x, y));

  test("of a cone are closed circles at the levels asked for, after the offset", async () => {
    const contours = await contoursOf(cone, { offset: 100, lowest: 1.5, highest: 4, interval: 1, quantity: "geoid" });
    expect(contours.map(({ level, units }) => level + units)).toEqual(["1.5m", "2.5m", "3.5m"]);
    for (const { level, lines } of contours) {
      expect(lines).toHaveLength(1);
      expect(lines[0].at(-1)).toEqual(lines[0][0]);
      // Linear interpolation is off by at most h²/8r.
      for (const point of lines[0]) expect(Math.abs(Math.hypot(...point) - level)).toBeLessThan(0.001);
      expect(lengthOf(lines)).toBeCloseTo(2 * Math.PI * level, 1);
    }
  });

  test("end at a mask and do not follow its edge", async () => {
    const ramp = gridOf([0, 10, 0, 10], 0.5, (x, y) => (Math.hypot(x - 5, y - 5) < 2 ? Number.NaN : x));
    const contours = await contoursOf(ramp, { lowest: 0.25, interval: 1 });
    expect(contours.map(({ lines }) => lines.length)).toEqual([1, 1, 1, 2, 2, 2, 2, 1, 1, 1]);
    for (const { level, lines } of contours) {
      for (const [x, y] of lines.flat()) expect([x, Math.hypot(x - 5, y - 5) >= 2]).toEqual([level, true]);
    }
  });

  test("are not drawn at all round a masked plateau", async () => {
    const plateau = gridOf([-30, -20, 0, 10], 0.5, (x, y) => (Math.hypot(x + 25, y - 5) > 3 ? Number.NaN : 7.5));
    const svg = String(await plotContour(plateau, { lowest: 0, highest: 10, interval: 1 }));
    expect(svg).not.toContain('stroke-opacity="0.4"');
    expect(String(await plotContour(cone))).toContain('stroke-opacity="0.4"');
  });

  test("at a saddle keep to the side that the centre is on", () => {
    const saddle = { columns: 2, rows: 2, values: Float64Array.of(1, 0, 0, 1) };
    const middles = (level) =>
      isolines(saddle, level)
        .map(([from, to]) => [from[0] + to[0], from[1] + to[1]])
        .sort();
    expect(middles(0.25)).toEqual([
      [0.25, 1.75],
      [1.75, 0.25],
    ]);
    expect(middles(0.75)).toEqual([
      [0.25, 0.25],
      [1.75, 1.75],
    ]);
  });

  test("are cut at 180° in GeoJSON, and lose no length", async () => {
    const moved = gridOf([175.05, 185, -5, 5], 0.1, (x, y) => Math.hypot(x - 180, y));
    const [{ lines }] = await contoursOf(moved, { lowest: 3, highest: 3 });
    expect(Math.max(...lines.flat().map(([x]) => Math.abs(x)))).toBe(180);
    expect(lengthOf(lines)).toBeCloseTo(6 * Math.PI, 1);
  });

  test("that cannot be drawn are refused with the reason", async () => {
    await expect(plotContour(cone, { interval: 1e-4 })).rejects.toThrow(/contours, and the limit is 500/);
    await expect(plotContour(cone, { lowest: 200 })).rejects.toThrow(/values run from 100 to 107.07/);
    await expect(plotContour(cone, { errors: true })).rejects.toThrow(/has no errors/);
    await expect(plotContour(gridOf([0, 1, 0, 1], 1, () => Number.NaN))).rejects.toThrow(/every node is masked/);
  });

  test.each([
    ["a constant", gridOf([0, 1, 0, 1], 1, () => 0)],
    ["one node", gridOf([0, 2, 0, 2], 1, (x, y) => (x === 1 && y === 1 ? 3800.123 : Number.NaN))],
    ["a strip", gridOf([0, 100, 0, 0.01], 0.01, (x) => x)],
    ["the globe", gridOf([0, 360, -90, 90], 5, (x, y) => Math.sin(x / 30) * y)],
  ])("of %s have no broken number", async (_, grid) => {
    for (const diverging of [false, true])
      expect(String(await plotContour(grid, { diverging }))).not.toMatch(/NaN|Infinity|undefined/);
  });
});

test("a diverging scale gives a value the same colour however lopsided the range", () => {
  const colourAt = (range, level) => {
    const { levels, colours } = colourClasses(chooseLevels(range, { interval: 10 }), "diverging", range);
    return colours[levels.indexOf(level) + 1];
  };
  expect(colourAt([-20, 100], -10)).toBe(colourAt([-100, 100], -10));
  expect(colourAt([-20, 100], 0)).not.toBe(colourAt([-20, 100], -10));
});

test("at 60° a degree of longitude is half as long as one of latitude", () => {
  const { width, height } = mapFrame({ west: 0, east: 10, south: 55, north: 65 }, 500);
  expect(width / height).toBeCloseTo(0.5, 12);
});

describe("land", () => {
  test.each([
    ["the Black Sea", 34, 43, 1],
    ["Crimea", 34, 45, 0],
    ["the Caspian", 51, 42, 1],
    ["the Atlantic, counted to 360°", 340, -3, 1],
    ["Brazil, counted to 360°", 310, -10, 0],
    ["Chukotka, past 180°", 183, 67, 0],
    ["Vanua Levu", 179.2, -16.6, 0],
    ["Antarctica", 180, -88, 0],
    ["the Arctic Ocean", 0, 88, 1],
    ["the sea by the Maldives", 72, 3, 1],
  ])("is right at %s", (_, west, south, atSea) => {
    expect(seaNodes(gridLayout({ west, east: west + 1, south, north: south + 1 }, 1))[0]).toBe(atSea);
  });

  // The errors grow with distance from the data.
  const measured = (region, ...places) => {
    const grid = gridOf(
      region,
      0.25,
      (x, y) => 0.05 + Math.min(...places.map(([east, north]) => Math.hypot(x - east, y - north))),
    );
    return { ...grid, errors: grid.values };
  };
  const isVeiled = async (grid, options) => String(await plotContour(grid, options)).includes("fill-opacity");

  test("veils what a sea's grid has inland, unless told not to", async () => {
    expect(await isVeiled(measured([-78, -68, -22, -14], [-77, -21]))).toBe(true);
    expect(await isVeiled(measured([-78, -68, -22, -14], [-77, -21]), { veil: false })).toBe(false);
  });

  test("never veils a lake that has data, alone or beside a sea, nor a grid without errors", async () => {
    const victoria = measured([31, 35, -3, 1], [33, -1]);
    expect(await isVeiled(victoria)).toBe(false);
    expect(await isVeiled(measured([-78, -68, -22, -14], [-77, -21], [-69.4, -15.8]))).toBe(false);
    expect(seaNodesOf(gridOf([27, 42, 40, 48], 1, () => 1))).toBeUndefined();
  });
});
