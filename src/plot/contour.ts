import type { Polygon } from "../geodesy/polygons.js";
import { columnLongitude, type Grid, layoutRegion, rowLatitude } from "../model/grid.js";
import { extent } from "../numerics/statistics.js";
import {
  chooseLevels,
  colourBar,
  colourClasses,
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

/** Quantiles are taken from no more nodes than this, to save time. */
const MOST_RANKED = 100_000;

/**
 * The colour scale leaves out these shares of the lowest and the highest nodes, and a scale of errors ends at so many
 * medians. The numbers are judgements, and affect only the picture.
 */
const TAIL_SHARES = { errors: [0, 0.03], diverging: [0.003, 0.003] };
const MOST_ERROR_MEDIANS = 4;

export interface ContourStyle extends LevelChoice {
  /** The figure's SVG ids start with this, so it must be unique in the document. */
  name: string;
  /** The quantity and its unit, which are written under the colour bar. */
  quantity: string;
  ramp: Ramp;
  /** One contour in this many is heavier and has labels. With 0 none has, and a map of errors has no lines at all. */
  labelEvery: number;
  size: number;
  /** With this the land is veiled, and the scale and the labels are for the sea. See `seaNodesOf`. */
  sea?: Uint8Array;
  /** The shore to draw, in place of the world's coastline. */
  outline?: Polygon[];
  /** A grid whose contours would take more points than this is averaged first. */
  mostPoints: number;
}

/**
 * Draws filled and labelled contours on a map, and so replaces CONTOUR of TM-100730. The grid needs at least one value.
 */
export function contourFigure(given: Grid, style: ContourStyle): Figure {
  const { sea } = style;
  const levels = chooseLevels(scaleRange(given, style), style, style.ramp === "errors" ? 14 : undefined);
  const classes = colourClasses(levels, style.ramp, extent(given.values));
  const region = layoutRegion(given.layout);
  const map = mapFrame(region, style.size, style.outline);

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
      fills(grid, levels, classes.colours, map, style.name) + lines.join(""),
      labels,
      sea !== undefined,
    ),
    colourBar(classes, style.quantity, Math.min(460, 0.75 * style.size)),
    ...(factor > 1 ? [note(`Drawn from means of ${factor} × ${factor} nodes`)] : []),
  ]);
}

/** One level's lines, as longitude and latitude. */
export function contourLines(grid: Grid, level: number): Point[][] {
  return inDegrees(isolines({ ...grid.layout, values: grid.values }, level), grid);
}

/** Finds the range of the colour scale. Unless the user chose the contours, a few extreme nodes do not set it. */
function scaleRange({ values }: Grid, { sea, ramp, lowest, highest, interval }: ContourStyle): [number, number] {
  const shown = sea ? values.map((value, node) => (sea[node] ? value : Number.NaN)) : values;
  if (ramp === "sequential" || (lowest ?? highest ?? interval) !== undefined) return extent(shown);
  const stride = Math.ceil(shown.length / MOST_RANKED);
  const ranked = shown.filter((value, node) => node % stride === 0 && Number.isFinite(value)).sort();
  const [below, above] = TAIL_SHARES[ramp].map((share) => Math.floor(share * ranked.length));
  const ceiling = ramp === "errors" ? MOST_ERROR_MEDIANS * ranked[ranked.length >> 1] : Number.POSITIVE_INFINITY;
  const [low, high] = [ranked[below], Math.min(ranked[ranked.length - 1 - above], ceiling)];
  return high > low ? [low, high] : extent(shown);
}

/** Each colour class is painted over those below it. The paint reaches half way from a node with a value to a masked one. */
function fills(grid: Grid, levels: number[], colours: string[], map: MapFrame, name: string): string {
  const outline = (rings: Point[][], on: Grid): string => pathData(onMap(inDegrees(rings, on), map), true);
  const known = grid.values.map((value) => Number(Number.isFinite(value)));
  const mask = outline(ringTracer({ ...grid.layout, values: known }, 0)(0.5), grid);
  const wide = widened(grid);
  const [least] = extent(wide.values);
  const ringsAt = ringTracer({ ...wide.layout, values: wide.values }, least - 1);
  const lowest = levels.filter((level) => level <= least).length;
  const layers = levels.slice(lowest).map((level, index) => {
    const d = outline(ringsAt(level), wide);
    return d && element("path", { d, fill: colours[lowest + index + 1] });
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
