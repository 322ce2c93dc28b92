import type { BlockSamples, Cells, Residuals } from "../../collocation/observations.js";
import { unitVectors } from "../../geodesy/sphere.js";
import { extent } from "../../numerics/statistics.js";
import { type SurfaceModel, SurfaceTile } from "./surface-tile.js";

/** The work for a tile grows as the cube of this, and what is lost at its edges as one over the root. */
const MOST_TILE_CELLS = 640;

/** A sea of this many cells is still quick as one tile, and then loses nothing. */
const MOST_WHOLE_CELLS = 1280;

/** Halves the cells across their longest axis until the parts are small. Tiles are taken as independent. */
export function tileSamples(samples: BlockSamples, cells: Cells, model: SurfaceModel): SurfaceTile[] {
  // Any one sample places its cell well enough for this.
  const [longitudes, latitudes] = [new Float64Array(cells.count), new Float64Array(cells.count)];
  for (let sample = 0; sample < cells.cellOfSample.length; sample++) {
    longitudes[cells.cellOfSample[sample]] = samples.longitudeDegrees[sample];
    latitudes[cells.cellOfSample[sample]] = samples.latitudeDegrees[sample];
  }
  const all = [...Array(cells.count).keys()];
  const parts = cells.count <= MOST_WHOLE_CELLS ? [all] : halve(all, unitVectors(longitudes, latitudes));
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
    const picked = (column: Float64Array): Float64Array => {
      const values = new Float64Array(members.length);
      for (let place = 0; place < members.length; place++) values[place] = column[members[place]];
      return values;
    };
    const own: Residuals = {
      vectors: unitVectors(picked(samples.longitudeDegrees), picked(samples.latitudeDegrees)),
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
