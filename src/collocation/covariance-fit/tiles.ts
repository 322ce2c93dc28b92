import { METRES_PER_DEGREE, RADIANS_PER_DEGREE, unitVectors } from "../../geodesy/sphere.js";
import { tilesOver } from "../../geodesy/tiles.js";
import type { AlongTrackError } from "../../model/along-track.js";
import type { GridLayout } from "../../model/grid.js";
import { longitudeNear } from "../../model/region.js";
import { CholeskySystem, type CubicTable } from "../../numerics/kernel.js";
import { clamp, mean, median } from "../../numerics/statistics.js";
import { addBiasErrors } from "../bias-errors.js";
import {
  averageCells,
  averagingVariance,
  type Cells,
  findCells,
  type GatheredResiduals,
  type Observations,
  pickResiduals,
} from "../observations.js";
import { restrictedCost } from "./likelihood.js";

/** A tile's samples are averaged in no more than this many cells, none smaller than a footprint. */
const MOST_CELLS = 240;
const LEAST_CELL_METRES = 2_000;

/** A tile with fewer cells says too little to be worth fitting. */
const LEAST_CELLS = 16;

/** The error of a pass's bias is taken as that of the mean of this many samples, with half the along-track variance. */
const BIAS_SAMPLES = 20;

/** The means over cells of one tile, and the covariance of their errors as a full square. */
export interface Tile {
  node: number;
  means: Observations;
  errors: Float64Array;
  /** From 0 where the samples lie on lone tracks, to 1 where they cover the ground. */
  coverage: number;
}

/** A node of `layout` lies at the middle of each tile. A pass's samples must be together. */
export function cutIntoTiles(
  samples: GatheredResiduals,
  alongTrack: AlongTrackError,
  correlationDegrees: number,
): { layout: GridLayout; tiles: Tile[] } {
  const { layout, members, westDegrees: west } = tilesOver(samples.longitudeDegrees, samples.latitudeDegrees);
  const passCount = samples.pass[samples.pass.length - 1] + 1;
  const coverageOf = coverageTest(
    samples.longitudeDegrees.map((longitude) => longitudeNear(longitude, samples.longitudeDegrees[0]) - west),
    samples.latitudeDegrees,
    correlationDegrees,
  );
  const tiles = members.flatMap((own, node) => {
    const picked = { ...pickResiduals(samples, own), originDegrees: west };
    let cells: Cells | undefined;
    for (let metres = LEAST_CELL_METRES; !cells; metres *= 1.2)
      cells = findCells(picked, metres / METRES_PER_DEGREE, MOST_CELLS);
    if (cells.count < LEAST_CELLS) return [];
    const means = averageCells(
      { ...picked, vectors: unitVectors(picked.longitudeDegrees, picked.latitudeDegrees) },
      cells,
    );
    const variances = new Float64Array(passCount).fill(
      median(picked.varianceSquareMetres) / BIAS_SAMPLES + alongTrack.sigmaMetres ** 2 / 2,
    );
    const system = new CholeskySystem(cells.count, 0);
    addBiasErrors(system, means, { passCount, tilted: false, variances, alongTrack });
    return { node, means, errors: system.values.slice(), coverage: coverageOf(own) };
  });
  return { layout, tiles };
}

/**
 * In squares of one correlation distance, a lone track fills about two and a half of a filled square's eight neighbours,
 * and a covered sea about seven, given its edges. Land does not lower this, as it would the share of a tile's area.
 */
function coverageTest(
  longitudes: Float64Array,
  latitudes: Float64Array,
  sideDegrees: number,
): (samples: number[]) => number {
  const [cosine, rowKey] = [Math.cos(median(latitudes) * RADIANS_PER_DEGREE), 2 ** 20];
  const keys = latitudes.map(
    (latitude, sample) =>
      rowKey * Math.floor(latitude / sideDegrees) + Math.floor((longitudes[sample] * cosine) / sideDegrees),
  );
  const filled = new Set(keys);
  const around = [-1, 1, ...[-rowKey, rowKey].flatMap((row) => [row - 1, row, row + 1])];
  return (samples) => {
    const own = [...new Set(samples.map((sample) => keys[sample]))];
    const neighbours = mean(own.map((key) => around.filter((step) => filled.has(key + step)).length));
    return clamp((neighbours - 2.5) / (7 - 2.5), 0, 1);
  };
}

/** A geoid covariance, both as a function of degrees and as the kernel's table of chords. */
export interface Shape {
  covariance(degrees: number): number;
  table: CubicTable;
}

/** −2 log restricted likelihood of a tile, under a covariance that is scaled and stretched. NaN if it will not factor. */
export function tileCost(
  { means, errors }: Tile,
  { covariance, table }: Shape,
  scale: number,
  stretch: number,
): number {
  const { count, vectors, varianceSquareMetres, spreadChord, residualMetres } = means;
  const system = new CholeskySystem(count, 2, table.coefficients.length);
  const { values, stride } = system;
  // It is the same to divide the data and their errors by the scale, and then the table need not be made again.
  const inverseVariance = scale ** -2;
  system.fillMatrix(vectors, { ...table, intervalsPerUnit: table.intervalsPerUnit / stretch });
  const [residuals, ones] = [system.below(0), system.below(1)];
  for (let row = 0; row < count; row++) {
    for (let at = row * stride; at <= row * (stride + 1); at++) values[at] += errors[at] * inverseVariance;
    values[row * (stride + 1)] +=
      varianceSquareMetres[row] * inverseVariance + averagingVariance(covariance, spreadChord[row] / stretch);
    values[residuals + row] = residualMetres[row] / scale;
    values[ones + row] = 1;
  }
  return restrictedCost(system) + 2 * (count - 1) * Math.log(scale);
}
