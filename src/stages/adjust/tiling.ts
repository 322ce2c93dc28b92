import { type Cells, type GatheredResiduals, pickResiduals } from "../../collocation/observations.js";
import { unitVectors } from "../../geodesy/sphere.js";
import { extent } from "../../numerics/statistics.js";
import { type SurfaceModel, SurfaceTile } from "./surface-tile.js";

/**
 * A tile has at most this many cells. Its work grows as the cube of their number, while the share of information that
 * is lost at its edges falls only as the square root.
 */
const MOST_TILE_CELLS = 640;

/** A sea of up to this many cells is still quick to solve as one tile, and then loses nothing at edges. */
const MOST_WHOLE_CELLS = 1280;

/** Halves the cells across their longest axis until the parts are small. Tiles are taken as independent. */
export function tileSamples(samples: GatheredResiduals, cells: Cells, model: SurfaceModel): SurfaceTile[] {
  // The position of any one of its samples is near enough to stand for a cell here.
  const [longitudes, latitudes] = [new Float64Array(cells.count), new Float64Array(cells.count)];
  for (let sample = 0; sample < cells.cellOfSample.length; sample++) {
    longitudes[cells.cellOfSample[sample]] = samples.longitudeDegrees[sample];
    latitudes[cells.cellOfSample[sample]] = samples.latitudeDegrees[sample];
  }
  const all = [...Array(cells.count).keys()];
  const parts = cells.count <= MOST_WHOLE_CELLS ? [all] : halve(all, unitVectors(longitudes, latitudes));
  const [tileOfCell, indexInTile] = [new Int32Array(cells.count), new Int32Array(cells.count)];
  for (const [tile, part] of parts.entries()) {
    for (const [index, cell] of part.entries()) [tileOfCell[cell], indexInTile[cell]] = [tile, index];
  }
  const sizes = new Int32Array(parts.length);
  for (const cell of cells.cellOfSample) sizes[tileOfCell[cell]]++;
  const memberLists = parts.map((_, tile) => new Int32Array(sizes[tile]));
  for (let sample = cells.cellOfSample.length - 1; sample >= 0; sample--) {
    const tile = tileOfCell[cells.cellOfSample[sample]];
    memberLists[tile][--sizes[tile]] = sample;
  }
  return memberLists.map((members, tile) => {
    const { longitudeDegrees, latitudeDegrees, ...columns } = pickResiduals(samples, members);
    const own = { ...columns, vectors: unitVectors(longitudeDegrees, latitudeDegrees) };
    const cellOfSample = members.map((sample) => indexInTile[cells.cellOfSample[sample]]);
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
