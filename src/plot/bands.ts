/* A swath is drawn as two bands, one on each side of its ground track. */

import { addToList } from "../common/lists.js";
import type { Samples, Swath } from "../model/pass.js";
import { longitudeNear } from "../model/region.js";
import { lineStarts } from "../model/swath.js";
import { median } from "../numerics/statistics.js";
import { element, type Point, pathData } from "./svg.js";

/** A step in time over this many times the median one ends a band. The limit is a judgement. */
const GAP_STEPS = 4.5;

const BAND_OPACITY = 0.25;

/** The rows of a line's first and last pixels on one side. */
type Span = [first: number, last: number];

/**
 * The closed outlines of a swath's bands, the longest first, with no jump in longitude. Each side is followed at about
 * `linesDrawn` of its lines.
 */
export function bandOutlines(swath: Swath, linesDrawn = Number.POSITIVE_INFINITY): Point[][] {
  const starts = lineStarts(swath.timeSeconds);
  const stride = Math.max(1, Math.ceil(starts.length / linesDrawn));
  return arcsBySide(swath, starts)
    .sort((first, second) => second.length - first.length)
    .map((arc) => {
      const spans = arc.filter((_, line) => line % stride === 0 || line === arc.length - 1);
      const rows = [...spans.map(([first]) => first), ...spans.map(([, last]) => last).reverse(), spans[0][0]];
      let longitude = 0;
      return rows.map((row): Point => {
        longitude = longitudeNear(swath.longitudeDegrees[row], longitude);
        return [longitude, swath.latitudeDegrees[row]];
      });
    });
}

function arcsBySide({ timeSeconds: times, crossTrackMetres: across }: Required<Samples>, starts: number[]): Span[][] {
  const steps = Float64Array.from(starts.slice(1, -1), (start) => times[start] - times[start - 1]);
  const longestSeconds = GAP_STEPS * median(steps);
  const sides: Span[][][] = [[], []];
  for (let line = 0; line + 1 < starts.length; line++) {
    let middle = starts[line];
    while (middle < starts[line + 1] && across[middle] < 0) middle++;
    const spans: Span[] = [
      [starts[line], middle - 1],
      [middle, starts[line + 1] - 1],
    ];
    for (const [side, span] of spans.entries()) {
      if (span[0] > span[1]) continue;
      const arc = sides[side].at(-1);
      if (arc && times[span[0]] - times[arc[arc.length - 1][0]] <= longestSeconds) arc.push(span);
      else sides[side].push([span]);
    }
  }
  return sides.flat();
}

/** The cycles of one track make one shape, so that the shade tells how many tracks cover a place and never saturates. */
export function drawBands(swaths: { number: number; outlines: Point[][] }[], colour: string): string {
  if (swaths.length === 0) return "";
  const byTrack = new Map<number, Point[][]>();
  for (const { number, outlines } of swaths) for (const outline of outlines) addToList(byTrack, number, outline);
  const shapes = [...byTrack.values()].map((outlines) => element("path", { d: pathData(outlines, true) }));
  return element("g", { fill: colour, "fill-opacity": BAND_OPACITY }, shapes.join(""));
}

/** For a legend. */
export function bandMark(colour: string): string {
  return element("rect", { x: -9, y: -5, width: 18, height: 10, fill: colour, "fill-opacity": 2 * BAND_OPACITY });
}
