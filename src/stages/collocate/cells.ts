import {
  averageCells,
  findCells,
  type GatheredResiduals,
  type Observations,
  singleCells,
  standardSide,
} from "../../collocation/observations.js";
import { RADIANS_PER_DEGREE, unitVectors } from "../../geodesy/sphere.js";
import type { CapLayout } from "../../model/caps.js";
import { longitudeNear, type Region } from "../../model/region.js";

/** A block with more samples than this has them averaged over cells. */
const MOST_PLAIN_SAMPLES = 600;

/** A block has no more cells than this, since the work grows as the cube of their number. */
const MOST_OBSERVATIONS = 1200;

/** The finest cells reach at least this many cells beyond the block, so that its edge is resolved as its middle is. */
const LEAST_RING_CELLS = 1.5;

/** A block's samples themselves or, when they are too many, means over cells: fine near the block, coarser further out. */
export function blockObservations(
  { grid, capDegrees }: CapLayout,
  { west, east, south, north }: Region,
  given: GatheredResiduals,
  correlationDegrees: number,
): Observations {
  const samples = { ...given, vectors: unitVectors(given.longitudeDegrees, given.latitudeDegrees) };
  const count = samples.pass.length;
  if (count <= MOST_PLAIN_SAMPLES) return averageCells(samples, singleCells(count));
  const cosine = Math.cos(((south + north) / 2) * RADIANS_PER_DEGREE);
  const outsideDegrees = new Float64Array(count);
  for (let sample = 0; sample < count; sample++) {
    const across = Math.abs(longitudeNear(samples.longitudeDegrees[sample] - (west + east) / 2, 0)) - (east - west) / 2;
    const up = Math.abs(samples.latitudeDegrees[sample] - (south + north) / 2) - (north - south) / 2;
    outsideDegrees[sample] = Math.sqrt((Math.max(0, across) * cosine) ** 2 + Math.max(0, up) ** 2);
  }
  const doublings = new Uint8Array(count);
  // Where the cells are too many, the fine ones are first drawn in towards the block, and only then made larger.
  for (let [side, ring] = [standardSide(correlationDegrees / 4), capDegrees / 3]; ; ) {
    for (let sample = 0; sample < count; sample++) {
      const outside = outsideDegrees[sample];
      doublings[sample] = outside < ring ? 0 : outside < 2 * ring ? 1 : outside < 5 * ring ? 2 : 3;
    }
    const cells = findCells({ ...samples, originDegrees: grid.westDegrees }, side, MOST_OBSERVATIONS, doublings);
    if (cells) return averageCells(samples, cells);
    if (ring / 2 >= LEAST_RING_CELLS * side) ring /= 2;
    else [side, ring] = [side * 2 ** 0.25, Math.max(ring, LEAST_RING_CELLS * side)];
  }
}
