import { readFileSync } from "node:fs";
import { gunzipSync } from "node:zlib";
import { builtFile } from "../common/release.js";
import type { Region } from "../model/region.js";
import type { Point } from "./svg.js";

/*
 * Natural Earth's land at 1:10 million, which the build makes. Little-endian Int32s: for each ring the number of points,
 * then steps east and north in thousandths of a degree. Rings are plane figures, to be filled by the even-odd rule, so
 * it does not matter which way they turn.
 */
const LAND_ASSET = builtFile("assets/land.bin.gz");
const UNITS_PER_DEGREE = 1000;

interface Ring extends Region {
  /** Longitude, latitude, longitude, … */
  degrees: Float64Array;
}

let land: Ring[] | undefined;

/** The outlines of the land within a region, in its longitudes. Where they are cut, they follow its edges. */
export function landWithin(region: Region): Point[][] {
  land ??= readRings();
  return ringsWithin(land, region);
}

export function ringsWithin(rings: Ring[], { west, east, south, north }: Region): Point[][] {
  const found: Point[][] = [];
  for (const ring of rings) {
    if (ring.south > north || ring.north < south) continue;
    for (let turn = Math.ceil((west - ring.east) / 360); ring.west + 360 * turn < east; turn++) {
      const shift = 360 * turn;
      const strip = clipped(clipped(ring.degrees, 1, south, 1), 1, north, -1);
      const cut = clipped(clipped(strip, 0, west - shift, 1), 0, east - shift, -1);
      if (cut.length < 6) continue;
      found.push(Array.from({ length: cut.length / 2 }, (_, point) => [cut[2 * point] + shift, cut[2 * point + 1]]));
    }
  }
  return found;
}

/**
 * Gives the part of a ring on one `side` of an edge across coordinate `axis`, by Sutherland and Hodgman's method.
 *
 * d3-geo was measured on the Black Sea's coast. This takes about 20 ms of CPU, d3's rectangle clip 110 ms at first and
 * 30 ms after, and its projection 130 ms or more. d3 also needs each ring to turn a set way, and a stream to collect
 * the points, which is as much code as this.
 */
function clipped(ring: ArrayLike<number>, axis: 0 | 1, edge: number, side: 1 | -1): number[] {
  const kept: number[] = [];
  for (let here = 0, before = ring.length - 2; here < ring.length; before = here, here += 2) {
    const from = side * (ring[before + axis] - edge);
    const to = side * (ring[here + axis] - edge);
    if (from < 0 !== to < 0) {
      for (const part of [0, 1])
        kept.push(ring[before + part] + ((ring[here + part] - ring[before + part]) * from) / (from - to));
    }
    if (to >= 0) kept.push(ring[here], ring[here + 1]);
  }
  return kept;
}

function readRings(): Ring[] {
  const bytes = gunzipSync(readFileSync(LAND_ASSET), { chunkSize: 1 << 22 });
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const read: Ring[] = [];
  for (let offset = 0; offset < bytes.length; ) {
    const degrees = new Float64Array(2 * view.getInt32(offset, true));
    const ring = { degrees, west: 720, east: -720, south: 90, north: -90 };
    offset += 4;
    for (let index = 0, east = 0, north = 0; index < degrees.length; index += 2, offset += 8) {
      east += view.getInt32(offset, true);
      north += view.getInt32(offset + 4, true);
      degrees[index] = east / UNITS_PER_DEGREE;
      degrees[index + 1] = north / UNITS_PER_DEGREE;
      ring.west = Math.min(ring.west, degrees[index]);
      ring.east = Math.max(ring.east, degrees[index]);
      ring.south = Math.min(ring.south, degrees[index + 1]);
      ring.north = Math.max(ring.north, degrees[index + 1]);
    }
    read.push(ring);
  }
  return read;
}
