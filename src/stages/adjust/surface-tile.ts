import {
  averageCells,
  type Cells,
  designColumns,
  type Observations,
  type Residuals,
} from "../../collocation/observations.js";
import { DataError } from "../../common/errors.js";
import { CholeskySystem, type CubicTable, productNumbers } from "../../numerics/kernel.js";
import type { Evidence } from "../../numerics/least-squares.js";
import { cellSlopeRows } from "./cell-slopes.js";

/** Jordan's Cnn on the unit sphere. */
export interface SurfaceModel {
  variance: number;
  distanceChord: number;
  table: CubicTable;
  passCount: number;
  tilted: boolean;
}

/** How each sample compares with the prediction of it from all the others. The difference is its miss. */
export interface Misses {
  /** Each miss divided by its standard deviation. */
  scores: Float64Array;
  /** 1 where the prediction is so precise that one bad neighbour cannot be the cause of the miss. */
  firm: Uint8Array;
}

/** A prediction is firm if its weight is over this many times the sample's own. The ratio is a judgement. */
const FIRM_WEIGHT_RATIO = 3;

/** A rejected sample stays in, with its variance times this, so that it can be judged again. */
export const REJECTED_VARIANCE = 1e8;

/**
 * What one tile of samples says of the biases b, when the surface is unknown too. With r = h − Z b, its means r̄ over
 * cells of weight W, and C = Cnn + W⁻¹ between the cells, integrating the surface out leaves the cost
 *
 *     Σ w (r − r̄)² + r̄ᵀ C⁻¹ r̄  =  Σ w r² − r̄ᵀ M r̄,    M = W − C⁻¹
 *
 * This class is the second term. Samples are first moved to their cell's centroid along the surface's slope.
 */
export class SurfaceTile implements Evidence {
  /** With the residuals moved to the centroids, and the variances of rejected samples raised. */
  readonly samples: Residuals;
  private means!: Observations;
  private inverse!: Float64Array;

  /** `members` holds the index of each of the tile's samples among those of all tiles. */
  constructor(
    readonly members: Int32Array,
    private readonly given: Residuals,
    private readonly cells: Cells,
    private readonly model: SurfaceModel,
  ) {
    this.samples = {
      ...given,
      residualMetres: given.residualMetres.slice(),
      varianceSquareMetres: given.varianceSquareMetres.slice(),
    };
  }

  /** Sets the tile up for these rejections, with the slopes that this solution implies. */
  prepare(rejected: Uint8Array, solution: Float64Array): void {
    const { given, samples, members, cells } = this;
    let changed = this.inverse === undefined;
    for (let sample = 0; sample < members.length; sample++) {
      const variance = given.varianceSquareMetres[sample] * (rejected[members[sample]] ? REJECTED_VARIANCE : 1);
      changed ||= variance !== samples.varianceSquareMetres[sample];
      samples.varianceSquareMetres[sample] = variance;
    }
    if (changed) {
      this.means = averageCells({ ...samples, residualMetres: given.residualMetres }, cells);
      this.inverse = invertCovariance(this.means, this.model);
    }
    const slopes = surfaceSlopes(this.means, this.solve(this.adjustedMeans(solution)), this.model);
    for (let sample = 0; sample < members.length; sample++) {
      const at = 3 * cells.cellOfSample[sample];
      let rise = 0;
      for (let axis = 0; axis < 3; axis++)
        rise += slopes[at + axis] * (given.vectors[3 * sample + axis] - this.means.vectors[at + axis]);
      samples.residualMetres[sample] = given.residualMetres[sample] - rise;
    }
  }

  /** What the doubt about the slopes takes from this tile's evidence. */
  slopeRows(): Evidence {
    const { variance, distanceChord, passCount, tilted } = this.model;
    const slopeVariance = variance / (3 * distanceChord ** 2);
    return cellSlopeRows(this.samples, this.cells, this.means, { slopeVariance, passCount, tilted });
  }

  /** Writes the miss that each sample would have if it were left out, at its index among the samples of all tiles. */
  judge(solution: Float64Array, { scores, firm }: Misses): void {
    const { samples, given, members, means, model } = this;
    const adjusted = this.adjustedMeans(solution);
    const coefficients = this.solve(adjusted);
    for (let sample = 0; sample < members.length; sample++) {
      const cell = this.cells.cellOfSample[sample];
      const [diagonal, cellVariance] = [this.inverse[cell * (means.count + 1)], means.varianceSquareMetres[cell]];
      // The prediction joins what the other cells say of this one with what the other samples in it say.
      const outsideWeight = 1 / Math.max(1 / diagonal - cellVariance, 1e-9 * model.variance);
      const pass = samples.pass[sample];
      const tilt = model.tilted ? solution[model.passCount + pass] * samples.offsetSeconds[sample] : 0;
      const fromMean = samples.residualMetres[sample] - solution[pass] - tilt - adjusted[cell];
      const ownWeight = 1 / samples.varianceSquareMetres[sample];
      const othersWeight = outsideWeight + Math.max(0, 1 / cellVariance - ownWeight);
      const miss = fromMean + ((outsideWeight * coefficients[cell]) / diagonal + ownWeight * fromMean) / othersWeight;
      scores[members[sample]] = miss / Math.sqrt(1 / othersWeight + given.varianceSquareMetres[sample]);
      firm[members[sample]] = Number(othersWeight * given.varianceSquareMetres[sample] > FIRM_WEIGHT_RATIO);
    }
  }

  addProduct(vector: Float64Array, product: Float64Array): void {
    this.subtractWeighted(this.cellBiases(vector), product);
  }

  addRight(right: Float64Array): void {
    this.subtractWeighted(this.means.residualMetres, right);
  }

  addDiagonal(diagonal: Float64Array): void {
    const { count, varianceSquareMetres: variances } = this.means;
    for (const [parameter, { rows, amounts }] of designColumns(this.means, this.model)) {
      for (let one = 0; one < rows.length; one++) {
        let total = amounts[one] / variances[rows[one]];
        for (let other = 0; other < rows.length; other++)
          total -= this.inverse[rows[one] * count + rows[other]] * amounts[other];
        diagonal[parameter] -= amounts[one] * total;
      }
    }
  }

  addMatrix(matrix: Float64Array, size: number): void {
    const { count, varianceSquareMetres: variances } = this.means;
    const column = new Float64Array(count);
    for (const [parameter, { rows, amounts }] of designColumns(this.means, this.model)) {
      column.fill(0);
      for (const [index, row] of rows.entries()) {
        const amount = amounts[index];
        for (let cell = 0; cell < count; cell++) column[cell] += this.inverse[row * count + cell] * amount;
        column[row] -= amount / variances[row];
      }
      this.addTransposed(column, matrix.subarray(parameter * size, (parameter + 1) * size));
    }
  }

  /** Takes Aᵀ M `values` from `target`, where A takes the biases to the cells. */
  private subtractWeighted(values: Float64Array, target: Float64Array): void {
    this.addTransposed(
      this.solve(values).map((coefficient, cell) => coefficient - values[cell] / this.means.varianceSquareMetres[cell]),
      target,
    );
  }

  private addTransposed(values: Float64Array, target: Float64Array): void {
    const { count, termStarts, termPasses, termShares, termSeconds } = this.means;
    const { passCount, tilted } = this.model;
    for (let cell = 0; cell < count; cell++) {
      for (let term = termStarts[cell]; term < termStarts[cell + 1]; term++) {
        target[termPasses[term]] += termShares[term] * values[cell];
        if (tilted) target[passCount + termPasses[term]] += termSeconds[term] * values[cell];
      }
    }
  }

  private cellBiases(solution: Float64Array): Float64Array {
    const { count, termStarts, termPasses, termShares, termSeconds } = this.means;
    const { passCount, tilted } = this.model;
    const biases = new Float64Array(count);
    for (let cell = 0; cell < count; cell++) {
      for (let term = termStarts[cell]; term < termStarts[cell + 1]; term++) {
        biases[cell] += termShares[term] * solution[termPasses[term]];
        if (tilted) biases[cell] += termSeconds[term] * solution[passCount + termPasses[term]];
      }
    }
    return biases;
  }

  private adjustedMeans(solution: Float64Array): Float64Array {
    return this.cellBiases(solution).map((bias, cell) => this.means.residualMetres[cell] - bias);
  }

  /** C⁻¹ `values`. The matrix is symmetric, so each element of its lower triangle serves twice. */
  private solve(values: Float64Array): Float64Array {
    const { inverse } = this;
    const result = new Float64Array(values.length);
    for (let row = 0, start = 0; row < values.length; row++, start += values.length) {
      const value = values[row];
      let total = inverse[start + row] * value;
      for (let column = 0; column < row; column++) {
        const element = inverse[start + column];
        total += element * values[column];
        result[column] += element * value;
      }
      result[row] = total;
    }
    return result;
  }
}

function invertCovariance(
  { count, vectors, varianceSquareMetres }: Observations,
  { table, variance }: SurfaceModel,
): Float64Array {
  const system = new CholeskySystem(count, count, Math.max(productNumbers(count), table.coefficients.length));
  system.fillMatrix(vectors, table);
  for (let cell = 0; cell < count; cell++) {
    // The small share keeps rounding in the table from making the matrix indefinite.
    system.values[cell * (system.stride + 1)] += varianceSquareMetres[cell] + 1e-7 * variance;
    system.values[system.below(cell) + cell] = 1;
  }
  if (!system.factor()) throw new DataError("the surface's covariance is singular; check the samples' sigmas");
  return system.products();
}

/** The gradient at each cell of the surface Σ coefficient × Cnn, where Cnn′(d)/d = −σ² (1 + x) e⁻ˣ / 3D². */
function surfaceSlopes(
  { count, vectors, sampleCounts }: Observations,
  coefficients: Float64Array,
  model: SurfaceModel,
): Float64Array {
  const slopes = new Float64Array(3 * count);
  const scale = -model.variance / (3 * model.distanceChord ** 2);
  const reach = (15 * model.distanceChord) ** 2;
  for (let cell = 0; cell < count; cell++) {
    if (sampleCounts[cell] === 1) continue;
    for (let other = 0; other < count; other++) {
      const x = vectors[3 * cell] - vectors[3 * other];
      const y = vectors[3 * cell + 1] - vectors[3 * other + 1];
      const z = vectors[3 * cell + 2] - vectors[3 * other + 2];
      const square = x * x + y * y + z * z;
      if (square > reach) continue;
      const scaled = Math.sqrt(square) / model.distanceChord;
      const weight = scale * coefficients[other] * (1 + scaled) * Math.exp(-scaled);
      slopes[3 * cell] += weight * x;
      slopes[3 * cell + 1] += weight * y;
      slopes[3 * cell + 2] += weight * z;
    }
  }
  return slopes;
}
