import type { Residuals } from "../../collocation/observations.js";
import type { Evidence } from "../../numerics/least-squares.js";
import { CellDesign, visitsOf } from "./cell-design.js";
import { CellSlopes } from "./cell-slopes.js";
import type { Misses } from "./disagreement.js";
import { type PassTrend, PassTrends } from "./pass-trends.js";
import { type CellMeans, type SurfaceModel, SurfaceTile } from "./surface-tile.js";
import type { Tiling } from "./tiling.js";

/** The samples of all passes. Their columns are worked out a pass at a time, since together they would fill the memory. */
export interface SurfaceSamples {
  /** Where each pass begins among all the samples, and then where the last ends. */
  starts: number[];
  ofPass(pass: number): Omit<Residuals, "pass">;
}

/** A prediction is firm if its weight is over this many times the sample's own. The ratio is a judgement. */
const FIRM_WEIGHT_RATIO = 3;

/** A rejected sample stays in, with its weight times this, so that it can be judged again. */
const REJECTED_WEIGHT = 1e-8;

/**
 * What the samples say of the biases b, when the surface is unknown too. With r = h − Z b, its means r̄ over cells of
 * weight W, and C = Cnn + W⁻¹ between the cells of each tile, integrating the surface out leaves the cost
 *
 *     Σ w (r − r̄)² + r̄ᵀ C⁻¹ r̄  =  Σ w r² − r̄ᵀ M r̄,    M = W − C⁻¹
 *
 * This class is the second term. Samples are first moved to their cell's centroid along the surface's slope.
 * All repeats of a track stack in the same cells, so the matrices do not grow with the length of the record.
 */
export class Surface implements Evidence {
  /** What the doubt about the slopes takes from this evidence. */
  readonly cellSlopes: CellSlopes;
  private readonly design: CellDesign;
  private readonly tiles: SurfaceTile[];
  private readonly tileOfCell: SurfaceTile[];
  private readonly cellOfSample: Int32Array;
  private readonly means: CellMeans;
  private readonly slopes: Float64Array;

  /** `rejected` has a flag for each sample. After it has changed, call `prepare`. */
  constructor(
    private readonly samples: SurfaceSamples,
    private readonly rejected: Uint8Array,
    { count, cellOfSample, tileStarts }: Tiling,
    private readonly model: SurfaceModel,
    private readonly tilted: boolean,
  ) {
    this.cellOfSample = cellOfSample;
    const visits = visitsOf({ count, cellOfSample }, samples.starts);
    this.design = new CellDesign(visits, tilted);
    this.cellSlopes = new CellSlopes(visits, model.variance / (3 * model.distanceChord ** 2), tilted);
    this.tiles = tileStarts.map((start, tile) => new SurfaceTile(start, tileStarts[tile + 1] ?? count, model));
    this.tileOfCell = this.tiles.flatMap((tile) => new Array(tile.end - tile.start).fill(tile));
    this.slopes = new Float64Array(3 * count);
    this.means = {
      vectors: new Float64Array(3 * count),
      residualMetres: new Float64Array(count),
      varianceSquareMetres: new Float64Array(count),
      sampleCounts: new Int32Array(count),
    };
    for (let sample = 0; sample < cellOfSample.length; sample++) this.means.sampleCounts[cellOfSample[sample]]++;
  }

  /**
   * Sets the surface up for the present rejections, with the slopes that this solution implies. Gives the line through
   * each pass's moved samples, which is all that the first term of the cost depends on.
   */
  prepare(solution: Float64Array): PassTrend[] {
    this.averageCells();
    for (const tile of this.tiles) tile.invert(this.means);
    const coefficients = this.solve(this.adjustedMeans(solution));
    this.slopes.fill(0);
    for (const tile of this.tiles) tile.addSlopes(this.means, coefficients, this.slopes);
    const { passCount, visits } = this.design;
    const [trends, centroids] = [new PassTrends(passCount), this.means.vectors];
    this.cellSlopes.clear();
    for (let pass = 0; pass < passCount; pass++) {
      const own = this.samples.ofPass(pass);
      let term = visits.starts[pass];
      for (let row = 0, sample = this.samples.starts[pass]; row < own.offsetSeconds.length; row++, sample++) {
        const cell = this.cellOfSample[sample];
        if (cell !== visits.cells[term]) term++;
        const x = centroids[3 * cell];
        const y = centroids[3 * cell + 1];
        const z = centroids[3 * cell + 2];
        const outward = x * own.vectors[3 * row] + y * own.vectors[3 * row + 1];
        const cosine = Math.sqrt(x * x + y * y) || 1;
        const moved = {
          term,
          east: (x * own.vectors[3 * row + 1] - y * own.vectors[3 * row]) / cosine,
          north: cosine * own.vectors[3 * row + 2] - (z * outward) / cosine,
          weight: this.weight(own, row, sample),
          residualMetres: this.moved(own, row, sample),
          offsetSeconds: own.offsetSeconds[row],
        };
        trends.add(pass, moved.offsetSeconds, moved.residualMetres, moved.weight);
        this.cellSlopes.add(moved);
      }
    }
    this.cellSlopes.whiten();
    return trends.fit();
  }

  /** Writes the miss that each sample would have if it were left out. */
  judge(solution: Float64Array, { scores, firm }: Misses): void {
    const { passCount } = this.design;
    const variances = this.means.varianceSquareMetres;
    const adjusted = this.adjustedMeans(solution);
    const coefficients = this.solve(adjusted);
    const diagonals = Float64Array.from(this.tileOfCell, (tile, cell) => tile.inverse[tile.rowOffset(cell) + cell]);
    for (let pass = 0; pass < passCount; pass++) {
      const [own, tilt] = [this.samples.ofPass(pass), this.tilted ? solution[passCount + pass] : 0];
      for (let row = 0, sample = this.samples.starts[pass]; row < own.offsetSeconds.length; row++, sample++) {
        const cell = this.cellOfSample[sample];
        // The prediction joins what the other cells say of this one with what the other samples in it say.
        const outsideWeight = 1 / Math.max(1 / diagonals[cell] - variances[cell], 1e-9 * this.model.variance);
        const fromMean = this.moved(own, row, sample) - solution[pass] - tilt * own.offsetSeconds[row] - adjusted[cell];
        const ownWeight = this.weight(own, row, sample);
        const othersWeight = outsideWeight + Math.max(0, 1 / variances[cell] - ownWeight);
        const pull = (outsideWeight * coefficients[cell]) / diagonals[cell] + ownWeight * fromMean;
        scores[sample] = (fromMean + pull / othersWeight) / Math.sqrt(1 / othersWeight + own.varianceSquareMetres[row]);
        firm[sample] = Number(othersWeight * own.varianceSquareMetres[row] > FIRM_WEIGHT_RATIO);
      }
    }
  }

  addProduct(vector: Float64Array, product: Float64Array): void {
    this.subtractWeighted(this.design.product(vector), product);
  }

  addRight(right: Float64Array): void {
    this.subtractWeighted(this.means.residualMetres, right);
  }

  addDiagonal(diagonal: Float64Array): void {
    const { tileOfCell, design } = this;
    const variances = this.means.varianceSquareMetres;
    for (let parameter = 0; parameter < design.parameterCount; parameter++) {
      const { cells, amounts } = design.column(parameter);
      for (let one = 0; one < cells.length; one++) {
        const cell = cells[one];
        const { start, end, inverse } = tileOfCell[cell];
        const row = tileOfCell[cell].rowOffset(cell);
        let total = ((inverse[row + cell] - 1 / variances[cell]) * amounts[one]) / 2;
        for (let other = 0; other < one; other++) {
          const second = cells[other];
          if (second < start || second >= end) continue;
          total += (inverse[row + second] - (second === cell ? 1 / variances[cell] : 0)) * amounts[other];
        }
        diagonal[parameter] += 2 * amounts[one] * total;
      }
    }
  }

  addMatrix(matrix: Float64Array, size: number): void {
    this.design.addMatrix(matrix, size, (cell, amount, weighted) => {
      const { start, end, inverse } = this.tileOfCell[cell];
      const row = this.tileOfCell[cell].rowOffset(cell);
      for (let other = start; other < end; other++) weighted[other] += inverse[row + other] * amount;
      weighted[cell] -= amount / this.means.varianceSquareMetres[cell];
    });
  }

  /** Fills the cells' means and the design matrix. */
  private averageCells(): void {
    const { vectors, residualMetres, varianceSquareMetres: variances } = this.means;
    const { starts, cells } = this.design.visits;
    const weights = new Float64Array(variances.length);
    for (const column of [vectors, residualMetres]) column.fill(0);
    this.design.clear();
    for (let pass = 0; pass < this.design.passCount; pass++) {
      const own = this.samples.ofPass(pass);
      let term = starts[pass];
      for (let row = 0, sample = this.samples.starts[pass]; row < own.offsetSeconds.length; row++, sample++) {
        const cell = this.cellOfSample[sample];
        const weight = this.weight(own, row, sample);
        if (cell !== cells[term]) term++;
        weights[cell] += weight;
        residualMetres[cell] += weight * own.residualMetres[row];
        for (let axis = 0; axis < 3; axis++) vectors[3 * cell + axis] += weight * own.vectors[3 * row + axis];
        this.design.add(term, weight, own.offsetSeconds[row]);
      }
    }
    for (let cell = 0; cell < weights.length; cell++) {
      variances[cell] = 1 / weights[cell];
      residualMetres[cell] *= variances[cell];
      const length = Math.hypot(vectors[3 * cell], vectors[3 * cell + 1], vectors[3 * cell + 2]);
      for (let axis = 0; axis < 3; axis++) vectors[3 * cell + axis] /= length;
    }
    this.design.scale(variances);
  }

  private weight(own: Omit<Residuals, "pass">, row: number, sample: number): number {
    return (this.rejected[sample] ? REJECTED_WEIGHT : 1) / own.varianceSquareMetres[row];
  }

  /** A sample's residual, moved to its cell's centroid. */
  private moved({ vectors, residualMetres }: Omit<Residuals, "pass">, row: number, sample: number): number {
    const at = 3 * this.cellOfSample[sample];
    let rise = 0;
    for (let axis = 0; axis < 3; axis++)
      rise += this.slopes[at + axis] * (vectors[3 * row + axis] - this.means.vectors[at + axis]);
    return residualMetres[row] - rise;
  }

  /** Takes Aᵀ M `values` from `target`. */
  private subtractWeighted(values: Float64Array, target: Float64Array): void {
    const variances = this.means.varianceSquareMetres;
    const weighted = this.solve(values).map((coefficient, cell) => coefficient - values[cell] / variances[cell]);
    this.design.addTransposed(weighted, target);
  }

  private adjustedMeans(solution: Float64Array): Float64Array {
    return this.design.product(solution).map((bias, cell) => this.means.residualMetres[cell] - bias);
  }

  private solve(values: Float64Array): Float64Array {
    const result = new Float64Array(values.length);
    for (const tile of this.tiles) tile.solve(values, result);
    return result;
  }
}
