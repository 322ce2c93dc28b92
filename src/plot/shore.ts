import type { Polygon } from "../geodesy/polygons.js";
import { type Grid, type GridLayout, layoutRegion, rowLatitude } from "../model/grid.js";
import { clamp, median } from "../numerics/statistics.js";
import { landWithin } from "./land.js";
import { nodesInside } from "./outline.js";

/** A node farther than this from the sea owes little to samples at sea. The distance is a judgement. */
const INLAND_DEGREES = 0.15;

/** Gives 1 for each node on the water: inside the outline, or else at sea. Unless `insist` is set, see `seaNodesOf`. */
export function waterNodes(grid: Grid, outline?: Polygon[], insist = false): Uint8Array | undefined {
  if (outline) return nodesInside(outline, grid.layout);
  return insist ? seaNodes(grid.layout) : seaNodesOf(grid);
}

/**
 * Gives 1 for each node at sea, if the grid's data are all from the sea. Its values on land are then only extrapolated,
 * and may be veiled. Gives undefined if the grid may hold a lake with data, as any grid without errors may.
 *
 * The coastline has no lakes, so they are found from the errors, which rise inland from the shore but are low over a
 * lake that has data.
 */
export function seaNodesOf({ layout, errors }: Grid): Uint8Array | undefined {
  if (!errors) return undefined;
  const { columns, rows } = layout;
  const sea = seaNodes(layout);
  const usual = median(errors.filter((error, node) => sea[node] && Number.isFinite(error)));
  if (Number.isNaN(usual)) return undefined;
  const allAround = (node: number, reach: number, test: (other: number) => boolean): boolean => {
    for (let neighbour = 0; neighbour < 9; neighbour++) {
      const column = clamp((node % columns) + reach * ((neighbour % 3) - 1), 0, columns - 1);
      const row = clamp(Math.floor(node / columns) + reach * (Math.floor(neighbour / 3) - 1), 0, rows - 1);
      if (!test(row * columns + column)) return false;
    }
    return true;
  };
  const inland = Math.ceil(INLAND_DEGREES / layout.latitudeStepDegrees);
  const isLake = (error: number, node: number): boolean =>
    !sea[node] &&
    Number.isFinite(error) &&
    (allAround(node, 1, (other) => !sea[other] && !(errors[other] < error)) ||
      (error <= usual && allAround(node, inland, (other) => !sea[other])));
  return errors.some(isLake) ? undefined : sea;
}

/** Gives 1 for each node at sea, by counting the coast's crossings along each row (the even-odd rule). */
export function seaNodes(layout: GridLayout): Uint8Array {
  const { columns, rows, westDegrees, southDegrees, longitudeStepDegrees, latitudeStepDegrees } = layout;
  const { west, east, south, north } = layoutRegion(layout);
  const sea = new Uint8Array(columns * rows);
  for (const ring of landWithin({ west: west - 1, east: east + 1, south: south - 1, north: north + 1 })) {
    for (const [index, to] of ring.entries()) {
      const from = ring[(index + 1) % ring.length];
      const [low, high] = [from[1], to[1]].map((latitude) =>
        Math.ceil((latitude - southDegrees) / latitudeStepDegrees),
      );
      for (let row = Math.max(0, Math.min(low, high)); row < Math.min(rows, Math.max(low, high)); row++) {
        const longitude = from[0] + ((to[0] - from[0]) * (rowLatitude(layout, row) - from[1])) / (to[1] - from[1]);
        const column = Math.max(0, Math.ceil((longitude - westDegrees) / longitudeStepDegrees));
        if (column < columns) sea[row * columns + column] ^= 1;
      }
    }
  }
  for (let node = 0, atSea = 1; node < sea.length; node++) {
    atSea = (node % columns === 0 ? 1 : atSea) ^ sea[node];
    sea[node] = atSea;
  }
  return sea;
}
