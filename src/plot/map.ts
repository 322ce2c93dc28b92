import { scaleLinear } from "d3-scale";
import type { Polygon } from "../geodesy/polygons.js";
import { RADIANS_PER_DEGREE } from "../geodesy/sphere.js";
import { longitudeNear, type Region } from "../model/region.js";
import { type Axis, type Chart, padded, tickMarks } from "./axes.js";
import { landWithin } from "./land.js";
import { landAround } from "./outline.js";
import { decimalsOf, multiples, roundStep } from "./round-numbers.js";
import { decimal, element, type Figure, framed, moved, type Point, pathData, strokes } from "./svg.js";

const SEA = "#fff";
const LAND = "#dcd8cc";
const MARGINS = { left: 54, right: 24, top: 6, bottom: 22 };
const MOST_COAST_POINTS = 16_000;
const WIDE_STEPS_DEGREES = [10, 15, 30, 60, 90];

/** `x` takes longitudes as the region counts them. */
export interface MapFrame extends Omit<Chart, "draw"> {
  /** Land lies under `body`, which may be a lake's data, and the coast over it. `name` is unique in the document. */
  draw(name: string, body: string, overCoast?: string, veilLand?: boolean): Figure;
}

/**
 * Makes an equirectangular map that is true to scale at its middle latitude, no wider and no taller than `size`. That
 * is two linear scales. d3-geo's equirectangular projection is true only at the equator. With an `outline` of the
 * water, all else is land.
 */
export function mapFrame(region: Region, size: number, outline?: Polygon[]): MapFrame {
  const { west, east, south, north } = region;
  const cosine = Math.cos(((south + north) / 2) * RADIANS_PER_DEGREE);
  const room = size - MARGINS.left - MARGINS.right;
  const scale = Math.min(room / ((east - west) * cosine), room / (north - south));
  const [width, height] = [(east - west) * cosine * scale, (north - south) * scale];
  const [x, y] = [scaleLinear([west, east], [0, width]), scaleLinear([south, north], [height, 0])];
  const frame = { width, height, x, y };
  const { rules, labels } = tickMarks(
    degreeTicks(west, east, frame.width / 60, "WE"),
    degreeTicks(south, north, frame.height / 40, "SN"),
    frame,
  );
  // The land is cut a little outside the frame, so that the cut is not taken for a coast.
  const [across, up] = [20 / (cosine * scale), 20 / scale];
  const wider = { west: west - across, east: east + across, south: south - up, north: north + up };
  const land = outline ? landAround(outline, wider) : landWithin(wider);
  const coast = pathData(simplified(land.map((ring) => ring.map(([along, upward]) => [x(along), y(upward)]))), true);

  function draw(name: string, body: string, overCoast = "", veilLand = false): Figure {
    const href = `#${name}-land`;
    const layers = [
      element("defs", {}, element("path", { id: href.slice(1), d: coast, "fill-rule": "evenodd" })),
      element("rect", { width: frame.width, height: frame.height, fill: SEA }),
      element("use", { href, fill: LAND }),
      body,
      veilLand ? element("use", { href, fill: LAND, "fill-opacity": 0.93 }) : "",
      strokes(rules, "#000", 0.5, { "stroke-opacity": 0.16 }),
      element("use", { href, fill: "none", stroke: "#222", "stroke-width": 0.8 }),
      overCoast,
    ];
    return {
      width: frame.width + MARGINS.left + MARGINS.right,
      height: frame.height + MARGINS.top + MARGINS.bottom,
      body: moved(framed(layers.join(""), frame.width, frame.height) + labels, MARGINS.left, MARGINS.top),
    };
  }
  return { ...frame, draw };
}

/** Adds a margin around a region, and widens it to at least a third of its length. */
export function withSurroundings({ west, east, south, north }: Region): Region {
  const cosine = Math.cos(((south + north) / 2) * RADIANS_PER_DEGREE);
  const least = Math.max((east - west) * cosine, north - south, 0.03) / 3;
  const [left, right] = padded([west, east], least / cosine, 0.04);
  const [low, high] = padded([south, north], least, 0.04);
  const across = right - left > 360 ? { west: -180, east: 180 } : { west: left, east: right };
  return { ...across, south: Math.max(-90, low), north: Math.min(90, high) };
}

function degreeTicks(low: number, high: number, count: number, sides: "WE" | "SN"): Axis["ticks"] {
  const least = (high - low) / Math.max(count, 1);
  const step = least > 5 ? (WIDE_STEPS_DEGREES.find((wide) => wide >= least) ?? 180) : roundStep(least);
  return multiples(low, high, step).map((value) => {
    const signed = longitudeNear(value, 0);
    const side = signed % 180 === 0 ? "" : sides[Number(signed > 0)];
    return { value, label: `${decimal(Math.abs(signed), decimalsOf(step))}°${side}` };
  });
}

/** Drops points that lie close to the last one kept, and more of them until the coast is of bounded size. */
function simplified(rings: Point[][], pixels = 0.7): Point[][] {
  const kept = rings
    .map((ring) => {
      let last: Point | undefined;
      return ring.filter((point) => {
        if (last && Math.abs(point[0] - last[0]) < pixels && Math.abs(point[1] - last[1]) < pixels) return false;
        last = point;
        return true;
      });
    })
    .filter((ring) => ring.length > 2);
  const count = kept.reduce((total, ring) => total + ring.length, 0);
  return count > MOST_COAST_POINTS ? simplified(kept, 1.4 * pixels) : kept;
}
