import type { Cells, Positions } from "../../collocation/observations.js";
import { unitVectors } from "../../geodesy/sphere.js";
import { clamp, extent } from "../../numerics/statistics.js";

/**
 * A tile has at most this many cells. Its work grows as the cube of their number, while the share of information that
 * is lost at its edges falls only as the square root.
 */
const MOST_TILE_CELLS = 640;

/** A sea of up to this many cells is still quick to solve as one tile, and then loses nothing at edges. */
const MOST_WHOLE_CELLS = 1280;

/** Up to this many cells, the tiles' matrices take 100 MB at most. More cells get smaller tiles, to stay within that. */
export const USUAL_MOST_CELLS = 20_000;
const LEAST_TILE_CELLS = 64;

/** Cells that are numbered tile by tile. */
export interface Tiling extends Cells {
  /** The first cell of each tile. */
  tileStarts: number[];
}

/**
 * Halves the cells across their longest axis until the parts are small, and renumbers `cells` in place. Tiles are taken
 * as independent.
 */
export function tileCells(samples: Positions, cells: Cells): Tiling {
  // The position of any one of its samples is near enough to stand for a cell here.
  const [longitudes, latitudes] = [new Float64Array(cells.count), new Float64Array(cells.count)];
  for (let sample = 0; sample < cells.cellOfSample.length; sample++) {
    longitudes[cells.cellOfSample[sample]] = samples.longitudeDegrees[sample];
    latitudes[cells.cellOfSample[sample]] = samples.latitudeDegrees[sample];
  }
  const all = [...Array(cells.count).keys()];
  const mostCells = clamp((MOST_TILE_CELLS * USUAL_MOST_CELLS) / cells.count, LEAST_TILE_CELLS, MOST_TILE_CELLS);
  const parts = cells.count <= MOST_WHOLE_CELLS ? [all] : halve(all, unitVectors(longitudes, latitudes), mostCells);
  const numbers = new Int32Array(cells.count);
  for (const [number, cell] of parts.flat().entries()) numbers[cell] = number;
  const { cellOfSample } = cells;
  for (let sample = 0; sample < cellOfSample.length; sample++) cellOfSample[sample] = numbers[cellOfSample[sample]];
  return { ...cells, tileStarts: parts.map(([first]) => numbers[first]) };
}

function halve(cells: number[], vectors: Float64Array, mostCells: number): number[][] {
  const tiles = Math.ceil(cells.length / mostCells);
  if (tiles === 1) return [cells];
  const widths = [0, 1, 2].map((axis) => {
    const [least, greatest] = extent(cells.map((cell) => vectors[3 * cell + axis]));
    return greatest - least;
  });
  const axis = widths.indexOf(Math.max(...widths));
  cells.sort((one, other) => vectors[3 * one + axis] - vectors[3 * other + axis]);
  const cut = Math.round((cells.length * (tiles >> 1)) / tiles);
  return [...halve(cells.slice(0, cut), vectors, mostCells), ...halve(cells.slice(cut), vectors, mostCells)];
}
