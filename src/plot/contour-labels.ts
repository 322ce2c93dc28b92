import { intervalOf } from "../numerics/spline.js";
import { element, type Point, text, textWidth } from "./svg.js";

const LABEL_FONT_SIZE = 10;

/** Labels are this far apart along one line. */
const ALONG_PIXELS = 300;

/** Any two labels are at least this far apart. */
const APART_PIXELS = 30;

/** A part of a line is straight enough for a label if its chord is this share of its length. */
const LEAST_CHORD_SHARE = 0.93;

/** Labels that lie along their lines where these are straight, clear of each other and of the frame. */
export function contourLabels(
  contours: { words: string; lines: Point[][] }[],
  frame: { width: number; height: number },
  isWanted: (point: Point) => boolean,
): string {
  const labelled: Point[] = [];
  let labels = "";
  for (const { words, lines } of contours) {
    const half = textWidth(words, LABEL_FONT_SIZE) / 2 + 5;
    const isClear = ([x, y]: Point): boolean =>
      Math.min(x, y, frame.width - x, frame.height - y) > half &&
      isWanted([x, y]) &&
      labelled.every((other) => Math.hypot(x - other[0], y - other[1]) > APART_PIXELS + half);
    for (const line of lines) {
      const { length, at } = measured(line);
      if (length < 40 + 4 * half) continue;
      for (let along = Math.min(length, ALONG_PIXELS) / 3; along < length - half; along += 6) {
        const [from, [x, y], to] = [at(along - half), at(along), at(along + half)];
        if (Math.hypot(to[0] - from[0], to[1] - from[1]) < LEAST_CHORD_SHARE * 2 * half || !isClear([x, y])) continue;
        const degrees = Math.round((Math.atan((to[1] - from[1]) / (to[0] - from[0])) * 180) / Math.PI);
        labels += text(words, x, y + 0.36 * LABEL_FONT_SIZE, {
          transform: `rotate(${degrees} ${x.toFixed(1)} ${y.toFixed(1)})`,
        });
        labelled.push([x, y]);
        along += ALONG_PIXELS;
      }
    }
  }
  // The halo is a second copy of the labels, because some drawing programs ignore paint-order.
  const halo = element("g", { stroke: "#fff", "stroke-width": 2.6, opacity: 0.8, "aria-hidden": "true" }, labels);
  return element("g", { "font-size": LABEL_FONT_SIZE, "text-anchor": "middle", fill: "#000" }, halo + labels);
}

function measured(line: Point[]): { length: number; at(along: number): Point } {
  const distances = [0];
  for (let point = 1; point < line.length; point++) {
    const [from, to] = [line[point - 1], line[point]];
    distances.push(distances[point - 1] + Math.hypot(to[0] - from[0], to[1] - from[1]));
  }
  return {
    length: distances[line.length - 1],
    at(along) {
      const point = intervalOf(distances, along);
      const share = (along - distances[point]) / (distances[point + 1] - distances[point] || 1);
      const [from, to] = [line[point], line[point + 1]];
      return [from[0] + share * (to[0] - from[0]), from[1] + share * (to[1] - from[1])];
    },
  };
}
