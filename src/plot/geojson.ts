import { isoTime } from "../formats/text/time.js";
import type { Grid } from "../model/grid.js";
import { isSwath, type Pass } from "../model/pass.js";
import { bandOutlines } from "./bands.js";
import { contourLines } from "./contour.js";
import type { Point } from "./svg.js";
import { arcsOf, trackLine } from "./tracks.js";

interface LineFeature {
  properties: Record<string, string | number | undefined>;
  /** The lines have no jump in longitude, so they may run past ±180°. */
  lines: Point[][];
}

/** An RFC 7946 FeatureCollection of MultiLineStrings, a feature to a line of text. */
export async function* encodeGeojson(
  features: AsyncIterable<LineFeature> | Iterable<LineFeature>,
): AsyncGenerator<string> {
  let before = '{"type":"FeatureCollection","features":[\n';
  let separator = "";
  for await (const { properties, lines } of features) {
    const coordinates = lines
      .flatMap(cutAtAntimeridian)
      .map((line) => line.map((point) => point.map((degrees) => Number(degrees.toFixed(6)))));
    yield before +
      separator +
      JSON.stringify({ type: "Feature", properties, geometry: { type: "MultiLineString", coordinates } });
    [before, separator] = ["", ",\n"];
  }
  yield `${before}\n]}\n`;
}

/** Takes a pass of good samples. */
export function trackFeature(pass: Pass): LineFeature {
  const { mission, cycle, number, timeSeconds } = pass;
  const [start, end] = [timeSeconds[0], timeSeconds[timeSeconds.length - 1]].map(isoTime);
  return {
    properties: { mission, cycle, pass: number, start, end, samples: timeSeconds.length },
    lines: isSwath(pass) ? bandOutlines(pass) : arcsOf(timeSeconds).map((rows) => trackLine(pass, rows, 1)),
  };
}

export function* contourFeatures(grid: Grid, levels: number[], units: string | undefined): Generator<LineFeature> {
  for (const level of levels) {
    const lines = contourLines(grid, level);
    if (lines.length > 0) yield { properties: { level, units }, lines };
  }
}

/**
 * Cuts a line into parts that each lie within ±180°. A lone point becomes a line of no length, since a line needs two
 * points. d3-geo would cut along a great circle, but RFC 7946 has lines straight in longitude and latitude.
 */
function cutAtAntimeridian(line: Point[]): Point[][] {
  const turnOf = (longitude: number): number => Math.floor((longitude + 180) / 360);
  const parts: Point[][] = [];
  let current: number | undefined;
  const extend = (from: Point, to: Point): void => {
    const turn = turnOf((from[0] + to[0]) / 2);
    if (turn !== current) parts.push([[from[0] - 360 * turn, from[1]]]);
    parts[parts.length - 1].push([to[0] - 360 * turn, to[1]]);
    current = turn;
  };
  if (line.length === 1) extend(line[0], line[0]);
  for (let point = 1; point < line.length; point++) {
    const [from, to] = [line[point - 1], line[point]];
    const meridian = 360 * turnOf(Math.max(from[0], to[0])) - 180;
    if ((from[0] - meridian) * (to[0] - meridian) < 0) {
      const cut: Point = [meridian, from[1] + ((to[1] - from[1]) * (meridian - from[0])) / (to[0] - from[0])];
      extend(from, cut);
      extend(cut, to);
    } else extend(from, to);
  }
  return parts;
}
