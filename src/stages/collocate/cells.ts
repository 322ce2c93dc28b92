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
  const doublings = new Uint8Array(count);
  for (let sample = 0; sample < count; sample++) {
    const across = Math.abs(longitudeNear(samples.longitudeDegrees[sample] - (west + east) / 2, 0)) - (east - west) / 2;
    const up = Math.abs(samples.latitudeDegrees[sample] - (south + north) / 2) - (north - south) / 2;
    const outside = Math.sqrt((Math.max(0, across) * cosine) ** 2 + Math.max(0, up) ** 2);
    doublings[sample] = Math.min(2, Math.floor((3 * outside) / capDegrees));
  }
  for (let side = standardSide(correlationDegrees / 4); ; side *= Math.SQRT2) {
    const cells = findCells({ ...samples, originDegrees: grid.westDegrees }, side, MOST_OBSERVATIONS, doublings);
    if (cells) return averageCells(samples, cells);
  }
}
