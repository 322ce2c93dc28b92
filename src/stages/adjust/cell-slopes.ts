/*
 * The surface's slope within a cell is an estimate. If it were taken as known, passes side by side in a cell would seem
 * to measure each other's biases. On a lake crossed by nearly parallel tracks, that would flatten the geoid across them
 * and hide the error of doing so. So each cell's slope may take a correction g, and integrating g out takes
 *
 *     uᵀ (Σ w d dᵀ + I / σ²)⁻¹ u,    u = Σ w d r
 *
 * off the cost in surface-tile.ts, where d leads from the cell's centroid to a sample and σ is the rms slope.
 */
import type { Cells, Observations, Residuals } from "../../collocation/observations.js";
import { SparseRows } from "../../numerics/least-squares.js";

/** That term as two rows of negative weight for each cell that several passes share. `slopeVariance` is σ², by chords. */
export function cellSlopeRows(
  samples: Residuals,
  { cellOfSample }: Cells,
  means: Observations,
  { slopeVariance, passCount, tilted }: { slopeVariance: number; passCount: number; tilted: boolean },
): SparseRows {
  const { count, termStarts, termPasses } = means;
  const offsets = whitenedOffsets(samples, cellOfSample, means, slopeVariance);
  const rows = new SparseRows();
  for (let axis = 0; axis < 2; axis++) {
    const observed = new Float64Array(count);
    const [ofBias, ofTilt] = [new Float64Array(termPasses.length), new Float64Array(termPasses.length)];
    const terms = termStarts.slice();
    for (let sample = 0; sample < cellOfSample.length; sample++) {
      const cell = cellOfSample[sample];
      const amount = offsets[2 * sample + axis] / samples.varianceSquareMetres[sample];
      if (termPasses[terms[cell]] !== samples.pass[sample]) terms[cell]++;
      observed[cell] += amount * samples.residualMetres[sample];
      ofBias[terms[cell]] += amount;
      ofTilt[terms[cell]] += amount * samples.offsetSeconds[sample];
    }
    for (let cell = 0; cell < count; cell++) {
      const [start, end] = [termStarts[cell], termStarts[cell + 1]];
      if (end - start < 2) continue;
      const [passes, amounts] = [termPasses.subarray(start, end), ofBias.subarray(start, end)];
      if (tilted) {
        const unknowns = [...passes, ...passes.map((pass) => passCount + pass)];
        rows.add(unknowns, [...amounts, ...ofTilt.subarray(start, end)], observed[cell], -1);
      } else rows.add(passes, amounts, observed[cell], -1);
    }
  }
  return rows;
}

/** Each sample's d, as east and north, times the inverse Cholesky factor of its cell's matrix. */
function whitenedOffsets(
  { vectors, varianceSquareMetres }: Residuals,
  cellOfSample: Int32Array,
  { count, vectors: centroids }: Observations,
  slopeVariance: number,
): Float64Array {
  const offsets = new Float64Array(2 * cellOfSample.length);
  const [eastEast, northNorth] = [0, 1].map(() => new Float64Array(count).fill(1 / slopeVariance));
  const eastNorth = new Float64Array(count);
  for (let sample = 0; sample < cellOfSample.length; sample++) {
    const cell = cellOfSample[sample];
    const [x, y, z] = [centroids[3 * cell], centroids[3 * cell + 1], centroids[3 * cell + 2]];
    const cosine = Math.sqrt(x * x + y * y) || 1;
    const east = (x * vectors[3 * sample + 1] - y * vectors[3 * sample]) / cosine;
    const north =
      cosine * vectors[3 * sample + 2] - (z * (x * vectors[3 * sample] + y * vectors[3 * sample + 1])) / cosine;
    offsets[2 * sample] = east;
    offsets[2 * sample + 1] = north;
    eastEast[cell] += (east * east) / varianceSquareMetres[sample];
    eastNorth[cell] += (east * north) / varianceSquareMetres[sample];
    northNorth[cell] += (north * north) / varianceSquareMetres[sample];
  }
  for (let sample = 0; sample < cellOfSample.length; sample++) {
    const cell = cellOfSample[sample];
    const lean = eastNorth[cell] / eastEast[cell];
    offsets[2 * sample + 1] -= lean * offsets[2 * sample];
    offsets[2 * sample + 1] /= Math.sqrt(northNorth[cell] - lean * eastNorth[cell]);
    offsets[2 * sample] /= Math.sqrt(eastEast[cell]);
  }
  return offsets;
}
