import { Tally } from "../common/tally.js";
import type { Reference } from "../geodesy/reference-field.js";
import { type Pass, passLabel } from "../model/pass.js";
import { smoothingSpline } from "../numerics/smoothing-spline.js";
import { clamp, extent } from "../numerics/statistics.js";
import { usableSamples } from "../stages/passes/usable.js";
import { type Chart, chart, numberAxis, padded, timeText } from "./axes.js";
import { BLUE, GREEN, legend, lineMark, VERMILION } from "./colours.js";
import {
  beside,
  distinct,
  dots,
  element,
  type Figure,
  heading,
  INK,
  moved,
  type Point,
  pathData,
  segment,
  shortened,
  stacked,
  strokes,
} from "./svg.js";
import { arcsOf } from "./tracks.js";

const PAGE_WIDTH = 1020;
/** A pass needs this many samples to get a spline, as in PLTAEP of TM-100730. */
const LEAST_SPLINE_SAMPLES = 8;
const DASHES = "5 3";

/**
 * Lays out the panels of height against time, one for each pass. It replaces PLTGRP of TM-100730, and for `adjusted`
 * passes, whose panels show the reference and a spline too, PLTAEP.
 */
export function profilesFigure(panels: Figure[], adjusted: boolean): Figure {
  const columns = columnCount(panels.length);
  const rows: Figure[] = [];
  for (let start = 0; start < panels.length; start += columns) {
    const row = beside(panels.slice(start, start + columns), 0);
    rows.push({ ...row, width: columns * panels[0].width });
  }
  const curves = [
    { label: "smoothing spline", mark: lineMark(INK, 1.2) },
    { label: "reference", mark: lineMark(GREEN, 1.4, DASHES) },
  ];
  const entries = [
    { label: adjusted ? "adjusted sample" : "sample", mark: dots([[0, 0]], BLUE, 4) },
    ...(adjusted ? curves : []),
    { label: "rejected", mark: crosses([[0, 0]]) },
    { label: "rejected, off the scale", mark: arrows([[0, -3]], 1) },
  ];
  return stacked([...rows, legend(entries, PAGE_WIDTH)]);
}

/** One of `panelCount` panels. The scale is that of the good samples, so that a blunder does not flatten them. */
export function profilePanel(pass: Pass, reference: Reference | undefined, panelCount: number): Figure {
  const { timeSeconds: times, heightMetres: heights, rejection } = pass;
  const good = usableSamples(pass, new Tally());
  const curves = good && reference ? curvesOf(good, reference) : { spline: [], reference: [] };
  const shown = [extent((good ?? pass).heightMetres), extent(curves.reference.flat().map(([, height]) => height))];
  const range = extent(shown.flat().filter(Number.isFinite));
  const width = PAGE_WIDTH / columnCount(panelCount);
  const frame = chart(
    numberAxis(
      padded([0, times[times.length - 1] - times[0]], 2, 0.03),
      width / 60,
      `Seconds from ${timeText(times[0])} UTC`,
    ),
    numberAxis(padded(range[0] <= range[1] ? range : [0, 0], 0.2, 0.1), 6, "Height (m)"),
    width,
    100 + width / 3.4,
  );
  const inPixels = ([time, height]: Point): Point => [frame.x(time - times[0]), frame.y(height)];
  const samples = (rejected: boolean): Point[] =>
    Array.from(times.keys())
      .filter((row) => rejection[row] > 0 === rejected && Number.isFinite(heights[row]))
      .map((row) => inPixels([times[row], heights[row]]));
  const body = [
    strokes(
      curves.reference.map((line) => line.map(inPixels)),
      GREEN,
      1.4,
      { "stroke-dasharray": DASHES },
    ),
    dots(samples(false), BLUE, clamp((0.9 * width) / times.length, 2, 4)),
    strokes(
      curves.spline.map((line) => line.map(inPixels)),
      INK,
      1,
    ),
    rejectedMarks(samples(true), frame),
  ];
  const title = heading(shortened(passLabel(pass), 38), 12);
  return stacked([{ ...title, body: moved(title.body, 24, 0) }, frame.draw(body.join(""))], 0);
}

function columnCount(panelCount: number): number {
  return panelCount <= 2 ? 1 : panelCount <= 4 ? 2 : 3;
}

/** One spline is fitted to the whole pass, but neither it nor the reference is drawn across a gap. */
function curvesOf(good: Pass, reference: Reference): { spline: Point[][]; reference: Point[][] } {
  const { timeSeconds: times, longitudeDegrees, latitudeDegrees } = good;
  const arcs = arcsOf(times);
  const stride = Math.ceil(times.length / 600);
  const rowsOf = ([first, last]: [number, number]): number[] =>
    Array.from({ length: Math.ceil((last - first) / stride) + 1 }, (_, step) => Math.min(first + step * stride, last));
  const geoidAt = (row: number): number =>
    good.anomaly || good.aboveGeoid || good.unlocated
      ? 0
      : reference.geoidAt(longitudeDegrees[row], latitudeDegrees[row]);
  const referenceLines = arcs
    .map((rows) => rowsOf(rows).map((row): Point => [times[row], geoidAt(row)]))
    .map((line) => line.filter(([, height]) => Number.isFinite(height)))
    .filter((line) => line.length > 0);
  if (times.length < LEAST_SPLINE_SAMPLES) return { spline: [], reference: referenceLines };
  const spline = smoothingSpline(times, good.heightMetres, good.sigmaMetres);
  const step = (times[times.length - 1] - times[0]) / 400;
  const splineLines = arcs.map(([first, last]) =>
    Array.from({ length: Math.ceil((times[last] - times[first]) / step) + 1 }, (_, point): Point => {
      const time = Math.min(times[first] + point * step, times[last]);
      return [time, spline(time)];
    }),
  );
  return { spline: splineLines, reference: referenceLines };
}

function rejectedMarks(points: Point[], { height }: Chart): string {
  const [above, below] = [points.filter(([, y]) => y < 0), points.filter(([, y]) => y > height)];
  return (
    crosses(points.filter(([, y]) => y >= 0 && y <= height)) +
    arrows(
      above.map(([x]) => [x, 1]),
      1,
    ) +
    arrows(
      below.map(([x]) => [x, height - 1]),
      -1,
    )
  );
}

function crosses(points: Point[]): string {
  const lines = distinct(points).flatMap(([x, y]) => [-3, 3].map((arm) => segment(x - 3, y - arm, x + 3, y + arm)));
  return strokes(lines, VERMILION, 1.3);
}

/** Triangles with their tips at the points, and their bases below (1) or above (−1). */
function arrows(tips: Point[], side: 1 | -1): string {
  const corners = distinct(tips).map(([x, y]): Point[] => [
    [x, y],
    ...segment(x - 4, y + 7 * side, x + 4, y + 7 * side),
  ]);
  return corners.length > 0 ? element("path", { d: pathData(corners, true), fill: VERMILION }) : "";
}
