import { middleSeconds } from "../model/crossover.js";
import type { ComparedGauge } from "../model/gauge.js";
import { USED, type WaterLevel } from "../model/levels.js";
import { clamp, extent, median } from "../numerics/statistics.js";
import { chart, numberAxis, padded, timeAxis } from "./axes.js";
import { legend, lineMark, missionGroups } from "./colours.js";
import { gaugeLayer, gaugeSpells, unusedLayers } from "./level-marks.js";
import { dots, element, type Figure, INK, type Point, pathData, segment, stacked, strokes } from "./svg.js";

/** More error bars than this would hide the points. */
const MOST_BARS = 400;
const MOST_DOTS = 20_000;
const ERROR_SHADING = { fill: "#000", "fill-opacity": 0.16 };

/** The scale may grow by this share at each end to show the gauge, so that a wrong gauge cannot flatten the curve. */
const GAUGE_ROOM = 0.25;

/**
 * Draws each used pass's level with its error, by mission, and the smoothed curve with its error shaded. The other
 * passes are marked, and do not set the scale. The rows must be in time order, and at least one must be used.
 */
export function levelsFigure(rows: WaterLevel[], datum: string, width: number, gauge?: ComparedGauge): Figure {
  const levels = rows.filter(({ flag }) => flag === USED);
  const withBars = levels.length <= MOST_BARS;
  const span = padded(extent(rows.map(({ track }) => middleSeconds(track))), 3600, 0.02);
  const reach = extent(
    levels.flatMap(({ levelMetres, levelErrorMetres }) =>
      [-1, 1].map((side) => levelMetres + (withBars ? side * levelErrorMetres : 0)),
    ),
  );
  const spells = gauge ? gaugeSpells(gauge, span) : [];
  const gaugeReach = spells.flat().map(([, metres]) => clamp(metres, ...padded(reach, 0, GAUGE_ROOM)));
  const frame = chart(
    timeAxis(span, width / 100),
    numberAxis(padded(extent([...reach, ...gaugeReach]), 0.1), 10, `Level above ${datum} (m)`),
    width,
    340,
  );
  const x = ({ track }: WaterLevel): number => frame.x(middleSeconds(track));
  const passCounts = new Map<string, number>();
  for (const { track } of levels) passCounts.set(track.mission, (passCounts.get(track.mission) ?? 0) + 1);
  const groups = missionGroups(passCounts);
  const stride = Math.ceil(levels.length / MOST_DOTS);
  const marks = groups.map(({ has, colour }) => {
    const own = levels.filter(({ track }, index) => index % stride === 0 && has(track.mission));
    const at = (level: WaterLevel, errors: number): Point => [
      x(level),
      frame.y(level.levelMetres + errors * level.levelErrorMetres),
    ];
    const bars = withBars ? own.map((level) => [at(level, -1), at(level, 1)]) : [];
    const diameter = clamp(130 / Math.sqrt(levels.length), 2, 5.5);
    return (
      strokes(bars, colour, 1, { "stroke-opacity": 0.35 }) +
      dots(
        own.map((level) => at(level, 0)),
        colour,
        diameter,
      )
    );
  });

  const runs = unbrokenRuns(rows, x, frame.width);
  const curve = (run: WaterLevel[], errors: number): Point[] =>
    run.map((level) => [x(level), frame.y(level.smoothedMetres + errors * level.smoothedErrorMetres)]);
  const shadings = runs.map((run) => [...curve(run, 1), ...curve(run, -1).reverse()]);
  const smoothed =
    element("path", { d: pathData(shadings, true), ...ERROR_SHADING }) +
    strokes(
      runs.map((run) => curve(run, 0)),
      INK,
      1.6,
    );
  const overlays = [...(gauge ? [gaugeLayer(gauge, spells, frame)] : []), ...unusedLayers(rows, frame)];
  const bar = (colour: string): string => (withBars ? strokes([segment(0, -7, 0, 7)], colour, 1) : "");
  const entries = [
    ...groups.map(({ label, colour }) => ({ label, mark: bar(colour) + dots([[0, 0]], colour, 5.5) })),
    {
      label: "smoothed, ± one standard deviation",
      mark: element("rect", { x: -9, y: -5, width: 18, height: 10, ...ERROR_SHADING }) + lineMark(INK, 1.6),
    },
    ...overlays,
  ];
  return stacked([
    frame.draw(marks.join("") + smoothed + overlays.map(({ body }) => body).join("")),
    legend(entries, width),
  ]);
}

/** Thins the levels to one every half pixel, and splits them at long gaps in time, where the curve is not known. */
function unbrokenRuns(levels: WaterLevel[], x: (level: WaterLevel) => number, width: number): WaterLevel[][] {
  const spaced = levels.filter(
    (level, index) => index === 0 || Math.round(2 * x(level)) > Math.round(2 * x(levels[index - 1])),
  );
  const steps = spaced.slice(1).map((level, index) => x(level) - x(spaced[index]));
  const longest = Math.max(width / 10, 5 * median(steps));
  const runs = [[spaced[0]]];
  for (const [index, step] of steps.entries()) {
    if (step > longest) runs.push([]);
    runs[runs.length - 1].push(spaced[index + 1]);
  }
  return runs;
}
