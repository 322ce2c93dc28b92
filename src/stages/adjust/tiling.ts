import { extent } from "../../numerics/statistics.js";
import { averageCells, type Cells, type Residuals } from "../collocate/observations.js";
import { type SurfaceModel, SurfaceTile } from "./surface-tile.js";

/** The work for a tile grows as the cube of this, and what is lost at its edges as one over the root. */
const MOST_TILE_CELLS = 640;

/** Halves the cells across their longest axis until the parts are small. Tiles are taken as independent. */
export function tileSamples(samples: Residuals, cells: Cells, model: SurfaceModel): SurfaceTile[] {
  const parts = halve([...Array(cells.count).keys()], averageCells(samples, cells).vectors);
  const [tileOfCell, placeOfCell] = [new Int32Array(cells.count), new Int32Array(cells.count)];
  for (const [tile, part] of parts.entries()) {
    for (const [place, cell] of part.entries()) [tileOfCell[cell], placeOfCell[cell]] = [tile, place];
  }
  const sizes = new Int32Array(parts.length);
  for (const cell of cells.cellOfSample) sizes[tileOfCell[cell]]++;
  const memberLists = parts.map((_, tile) => new Int32Array(sizes[tile]));
  for (let sample = cells.cellOfSample.length - 1; sample >= 0; sample--) {
    const tile = tileOfCell[cells.cellOfSample[sample]];
    memberLists[tile][--sizes[tile]] = sample;
  }
  return memberLists.map((members, tile) => {
    const picked = (column: Float64Array, width = 1): Float64Array => {
      const values = new Float64Array(width * members.length);
      for (let place = 0; place < members.length; place++) {
        for (let axis = 0; axis < width; axis++) values[width * place + axis] = column[width * members[place] + axis];
      }
      return values;
    };
    const own: Residuals = {
      vectors: picked(samples.vectors, 3),
      residualMetres: picked(samples.residualMetres),
      varianceSquareMetres: picked(samples.varianceSquareMetres),
      pass: picked(samples.pass),
      offsetSeconds: picked(samples.offsetSeconds),
    };
    const cellOfSample = members.map((sample) => placeOfCell[cells.cellOfSample[sample]]);
    return new SurfaceTile(members, own, { count: parts[tile].length, cellOfSample }, model);
  });
}

function halve(cells: number[], vectors: Float64Array): number[][] {
  const tiles = Math.ceil(cells.length / MOST_TILE_CELLS);
  if (tiles === 1) return [cells];
  const widths = [0, 1, 2].map((axis) => {
    const [least, greatest] = extent(cells.map((cell) => vectors[3 * cell + axis]));
    return greatest - least;
  });
  const axis = widths.indexOf(Math.max(...widths));
  cells.sort((one, other) => vectors[3 * one + axis] - vectors[3 * other + axis]);
  const cut = Math.round((cells.length * (tiles >> 1)) / tiles);
  return [...halve(cells.slice(0, cut), vectors), ...halve(cells.slice(cut), vectors)];
}
