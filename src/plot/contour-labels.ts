import { intervalOf } from "../numerics/spline.js";
import { element, type Point, text, textWidth } from "./svg.js";

const SIZE = 10;

/** Pixels along a line between labels, and in any direction between any two. */
const ALONG = 300;
const APART = 30;

/** A stretch takes a label if its chord is this share of its length. */
const STRAIGHT = 0.93;

/** Labels that lie along their lines where these are straight, clear of each other and of the frame. */
export function contourLabels(
  contours: { words: string; lines: Point[][] }[],
  frame: { width: number; height: number },
  isWanted: (place: Point) => boolean,
): string {
  const placed: Point[] = [];
  let labels = "";
  for (const { words, lines } of contours) {
    const half = textWidth(words, SIZE) / 2 + 5;
    const isClear = ([x, y]: Point): boolean =>
      Math.min(x, y, frame.width - x, frame.height - y) > half &&
      isWanted([x, y]) &&
      placed.every((other) => Math.hypot(x - other[0], y - other[1]) > APART + half);
    for (const line of lines) {
      const { length, at } = measured(line);
      if (length < 40 + 4 * half) continue;
      for (let along = Math.min(length, ALONG) / 3; along < length - half; along += 6) {
        const [from, [x, y], to] = [at(along - half), at(along), at(along + half)];
        if (Math.hypot(to[0] - from[0], to[1] - from[1]) < STRAIGHT * 2 * half || !isClear([x, y])) continue;
        const degrees = Math.round((Math.atan((to[1] - from[1]) / (to[0] - from[0])) * 180) / Math.PI);
        labels += text(words, x, y + 0.36 * SIZE, { transform: `rotate(${degrees} ${x.toFixed(1)} ${y.toFixed(1)})` });
        placed.push([x, y]);
        along += ALONG;
      }
    }
  }
  // Two copies, not paint-order, which some drawing programs ignore.
  const halo = element("g", { stroke: "#fff", "stroke-width": 2.6, opacity: 0.8, "aria-hidden": "true" }, labels);
  return element("g", { "font-size": SIZE, "text-anchor": "middle", fill: "#000" }, halo + labels);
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
