import { insidePolygons, type Polygon } from "../geodesy/polygons.js";
import { columnLongitude, type GridLayout, rowLatitude } from "../model/grid.js";
import { longitudeNear, type Region } from "../model/region.js";
import { extent } from "../numerics/statistics.js";
import { ringsWithin } from "./land.js";
import type { Point } from "./svg.js";

/* The user's outline of the water, which maps draw in place of the world's coastline. */

/** A map is not widened to an outline more than this many times the size of the data, which would be lost in it. */
const MOST_WIDENING = 8;

/** The land as `landWithin` gives it: here the whole region, with the water cut out by the even-odd rule. */
export function landAround(outline: Polygon[], region: Region): Point[][] {
  const { west, east, south, north } = region;
  const rings = outline.flat().map((ring) => ({
    ...boundsOf(ring),
    degrees: Float64Array.from(
      { length: 2 * ring.longitudeDegrees.length },
      (_, index) => (index % 2 === 0 ? ring.longitudeDegrees : ring.latitudeDegrees)[index >> 1],
    ),
  }));
  const whole: Point[] = [
    [west, south],
    [east, south],
    [east, north],
    [west, north],
  ];
  return [whole, ...ringsWithin(rings, region)];
}

/** Gives 1 for each node inside the outline. */
export function nodesInside(outline: Polygon[], layout: GridLayout): Uint8Array {
  const [inside, { columns, rows }] = [insidePolygons(outline), layout];
  return new Uint8Array(columns * rows).map((_, node) =>
    Number(inside(columnLongitude(layout, node % columns), rowLatitude(layout, Math.floor(node / columns)))),
  );
}

/** The bounds of the waters that reach into the data's region, or that region if there are none of about its size. */
export function watersIn(region: Region, outline: Polygon[] = []): Region {
  const met = outline
    .map(([shore]) => {
      const bounds = boundsOf(shore);
      const middle = (bounds.west + bounds.east) / 2;
      const shift = longitudeNear(middle, (region.west + region.east) / 2) - middle;
      return { ...bounds, west: bounds.west + shift, east: bounds.east + shift };
    })
    .filter(({ west, east }) => west <= region.east && east >= region.west)
    .filter(({ south, north }) => south <= region.north && north >= region.south);
  if (met.length === 0) return region;
  const size = ({ west, east, south, north }: Region): number => Math.max(east - west, north - south);
  return size(enclosing(met)) > MOST_WIDENING * size(region) ? region : enclosing(met);
}

export function enclosing(regions: Region[]): Region {
  const [west, east] = extent(regions.flatMap((region) => [region.west, region.east]));
  const [south, north] = extent(regions.flatMap((region) => [region.south, region.north]));
  return { west, east, south, north };
}

function boundsOf({ longitudeDegrees, latitudeDegrees }: Polygon[number]): Region {
  const [[west, east], [south, north]] = [extent(longitudeDegrees), extent(latitudeDegrees)];
  return { west, east, south, north };
}
