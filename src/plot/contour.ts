import { columnLongitude, type Grid, layoutRegion, rowLatitude } from "../model/grid.js";
import { extent } from "../numerics/statistics.js";
import {
  chooseLevels,
  colourBands,
  colourBar,
  type LevelChoice,
  levelText,
  markedLevels,
  type Ramp,
} from "./colours.js";
import { contourLabels } from "./contour-labels.js";
import { isolines, ringTracer } from "./isolines.js";
import { type MapFrame, mapFrame } from "./map.js";
import { averaged, crossingCount, widened } from "./resample.js";
import { element, type Figure, note, type Point, pathData, stacked, strokes } from "./svg.js";

const MOST_RANKED = 100_000;
const MOST_ERROR_MEDIANS = 4;

export interface ContourStyle extends LevelChoice {
  /** Unique in the document. */
  name: string;
  /** Under the colour bar: the quantity and its unit. */
  quantity: string;
  ramp: Ramp;
  /** Every so many lines is heavier and has labels; 0 for none, and on a map of errors for no lines either. */
  labelEvery: number;
  size: number;
  /** With this the land is veiled, and the scale and the labels are for the sea. See `seaNodesOf`. */
  sea?: Uint8Array;
  /** A grid whose contours would take more points than this is averaged first. */
  mostPoints: number;
}

/** Filled and labelled contours on a map. The grid has at least one value. */
export function contourFigure(given: Grid, style: ContourStyle): Figure {
  const { sea } = style;
  const levels = chooseLevels(scaleRange(given, style), style, style.ramp === "errors" ? 14 : undefined);
  const bands = colourBands(levels, style.ramp, extent(given.values));
  const region = layoutRegion(given.layout);
  const map = mapFrame(region, style.size);

  // Nodes less than a pixel apart add nothing that can be seen.
  let factor = Math.ceil(Math.sqrt(given.values.length / Math.max(map.width * map.height, style.size)));
  let grid = averaged(given, factor);
  for (let count = crossingCount(grid, levels); count > style.mostPoints; count = crossingCount(grid, levels)) {
    factor = Math.ceil(factor * Math.sqrt(count / style.mostPoints));
    grid = averaged(given, factor);
  }

  const labelled = style.labelEvery > 0 ? markedLevels(levels, style.labelEvery) : [];
  const lined = style.ramp === "errors" && labelled.length === 0 ? [] : levels;
  const contours = lined.map((level) => ({ level, lines: onMap(contourLines(grid, level), map) }));
  const lines = contours.map(({ level, lines }) =>
    strokes(lines, "#000", labelled.includes(level) ? 0.7 : 0.4, { "stroke-opacity": 0.4 }),
  );
  const label = levelText(labelled);
  const labels = contourLabels(
    contours
      .filter(({ level }) => labelled.includes(level))
      .map(({ level, lines }) => ({ words: label(level), lines })),
    map,
    (point) => !sea || sea[nodeAt(point, given, map)] === 1,
  );
  return stacked([
    map.draw(
      style.name,
      fills(grid, levels, bands.colours, map, style.name) + lines.join(""),
      labels,
      sea !== undefined,
    ),
    colourBar(bands, style.quantity, Math.min(460, 0.75 * style.size)),
    ...(factor > 1 ? [note(`Drawn from means of ${factor} × ${factor} nodes`)] : []),
  ]);
}

/** One level's lines, as longitude and latitude. */
export function contourLines(grid: Grid, level: number): Point[][] {
  return inDegrees(isolines({ ...grid.layout, values: grid.values }, level), grid);
}

/** The range of the values that show. Unless contours are asked for, a few extremes do not set it for all the rest. */
function scaleRange({ values }: Grid, { sea, ramp, lowest, highest, interval }: ContourStyle): [number, number] {
  const shown = sea ? values.map((value, node) => (sea[node] ? value : Number.NaN)) : values;
  if (ramp === "sequential" || (lowest ?? highest ?? interval) !== undefined) return extent(shown);
  const stride = Math.ceil(shown.length / MOST_RANKED);
  const ranked = shown.filter((value, node) => node % stride === 0 && Number.isFinite(value)).sort();
  const [below, above] = (ramp === "errors" ? [0, 0.03] : [0.003, 0.003]).map((share) =>
    Math.floor(share * ranked.length),
  );
  const ceiling = ramp === "errors" ? MOST_ERROR_MEDIANS * ranked[ranked.length >> 1] : Number.POSITIVE_INFINITY;
  const [low, high] = [ranked[below], Math.min(ranked[ranked.length - 1 - above], ceiling)];
  return high > low ? [low, high] : extent(shown);
}

/** Each band is painted over those below it. The paint reaches half way from a node with a value to a masked one. */
function fills(grid: Grid, levels: number[], colours: string[], map: MapFrame, name: string): string {
  const outline = (rings: Point[][], on: Grid): string => pathData(onMap(inDegrees(rings, on), map), true);
  const known = grid.values.map((value) => Number(Number.isFinite(value)));
  const mask = outline(ringTracer({ ...grid.layout, values: known }, 0)(0.5), grid);
  const wide = widened(grid);
  const [least] = extent(wide.values);
  const ringsAt = ringTracer({ ...wide.layout, values: wide.values }, least - 1);
  const lowest = levels.filter((level) => level <= least).length;
  const layers = levels.slice(lowest).map((level, place) => {
    const d = outline(ringsAt(level), wide);
    return d && element("path", { d, fill: colours[lowest + place + 1] });
  });
  const ground = element("rect", { width: map.width, height: map.height, fill: colours[lowest] });
  return (
    element("clipPath", { id: `${name}-mask` }, element("path", { d: mask, "clip-rule": "evenodd" })) +
    element("g", { "clip-path": `url(#${name}-mask)`, "fill-rule": "evenodd" }, ground + layers.join(""))
  );
}

function nodeAt([x, y]: Point, { layout: { columns, rows } }: Grid, { width, height }: MapFrame): number {
  return Math.round((1 - y / height) * (rows - 1)) * columns + Math.round((x / width) * (columns - 1));
}

function inDegrees(lines: Point[][], { layout }: Grid): Point[][] {
  return lines.map((line) => line.map(([column, row]) => [columnLongitude(layout, column), rowLatitude(layout, row)]));
}

function onMap(lines: Point[][], { x, y }: MapFrame): Point[][] {
  return lines.map((line) => line.map(([longitude, latitude]) => [x(longitude), y(latitude)]));
}
