/*
 * The surface's slope within a cell is an estimate. If it were taken as known, passes side by side in a cell would seem
 * to measure each other's biases. On a lake crossed by nearly parallel tracks, that would flatten the geoid across them
 * and hide the error of doing so. So each cell's slope may take a correction g, and integrating g out takes
 *
 *     uᵀ (Σ w d dᵀ + I / σ²)⁻¹ u,    u = Σ w d r
 *
 * off the cost in surface.ts, where d leads from the cell's centroid to a sample and σ is the rms slope.
 */
import type { Evidence } from "../../numerics/least-squares.js";
import { CellDesign, type Visits } from "./cell-design.js";

/** One sample, as it enters the cell of its visit. */
export interface CellSample {
  term: number;
  /** Its d, as chords. Over a cell Σ w d must be zero, or the slope would take away more than the samples give. */
  east: number;
  north: number;
  weight: number;
  residualMetres: number;
  offsetSeconds: number;
}

/** That term, as two rows of weight −1 for each cell that several passes share. `clear` it, `add` the samples, and `whiten`. */
export class CellSlopes implements Evidence {
  /** The rows for east and north. */
  private readonly axes: { design: CellDesign; observed: Float64Array }[];
  /** Each cell's matrix, as east × east, east × north and north × north. */
  private readonly moments: Float64Array[];
  private readonly shared: Uint8Array;

  /** `slopeVariance` is σ², by chords. */
  constructor(
    private readonly visits: Visits,
    private readonly slopeVariance: number,
    tilted: boolean,
  ) {
    const { cellCount, starts, cells } = visits;
    this.axes = [0, 1].map(() => ({ design: new CellDesign(visits, tilted), observed: new Float64Array(cellCount) }));
    this.moments = [0, 1, 2].map(() => new Float64Array(cellCount));
    this.shared = new Uint8Array(cellCount);
    const lastPasses = new Int32Array(cellCount).fill(-1);
    for (let pass = 0, term = 0; term < cells.length; term++) {
      while (term >= starts[pass + 1]) pass++;
      if (lastPasses[cells[term]] >= 0 && lastPasses[cells[term]] !== pass) this.shared[cells[term]] = 1;
      lastPasses[cells[term]] = pass;
    }
  }

  clear(): void {
    for (const { design, observed } of this.axes) {
      design.clear();
      observed.fill(0);
    }
    for (const [nth, moment] of this.moments.entries()) moment.fill(nth === 1 ? 0 : 1 / this.slopeVariance);
  }

  add({ term, east, north, weight, residualMetres, offsetSeconds }: CellSample): void {
    const { moments, axes } = this;
    const cell = this.visits.cells[term];
    moments[0][cell] += weight * east * east;
    moments[1][cell] += weight * east * north;
    moments[2][cell] += weight * north * north;
    for (let axis = 0; axis < 2; axis++) {
      const amount = weight * (axis === 0 ? east : north);
      axes[axis].observed[cell] += amount * residualMetres;
      axes[axis].design.add(term, amount, offsetSeconds);
    }
  }

  /** Multiplies each cell's two rows by the inverse Cholesky factor of its matrix. */
  whiten(): void {
    const [[east, north], [eastEast, eastNorth, northNorth]] = [this.axes, this.moments];
    const { cells } = this.visits;
    const leans = eastNorth.map((moment, cell) => moment / eastEast[cell]);
    for (const [cell, lean] of leans.entries()) north.observed[cell] -= lean * east.observed[cell];
    for (const [kind, amounts] of north.design.amounts.entries()) {
      const eastward = east.design.amounts[kind];
      for (let term = 0; term < cells.length; term++) amounts[term] -= leans[cells[term]] * eastward[term];
    }
    const pivots = [eastEast, northNorth.map((moment, cell) => moment - leans[cell] * eastNorth[cell])];
    for (const [axis, { design, observed }] of this.axes.entries()) {
      const factors = pivots[axis].map((pivot, cell) => this.shared[cell] / Math.sqrt(pivot));
      design.scale(factors);
      for (const [cell, factor] of factors.entries()) observed[cell] *= factor;
    }
  }

  addProduct(vector: Float64Array, product: Float64Array): void {
    for (const { design } of this.axes) design.addTransposed(negated(design.product(vector)), product);
  }

  addRight(right: Float64Array): void {
    for (const { design, observed } of this.axes) design.addTransposed(negated(observed), right);
  }

  addDiagonal(diagonal: Float64Array): void {
    // A pass may come back to a cell, so its terms are summed by cell before they are squared.
    const sums = new Float64Array(this.visits.cellCount);
    for (const { design } of this.axes) {
      for (let parameter = 0; parameter < design.parameterCount; parameter++) {
        const { cells, amounts } = design.column(parameter);
        for (let term = 0; term < cells.length; term++) sums[cells[term]] += amounts[term];
        for (let term = 0; term < cells.length; term++) {
          diagonal[parameter] -= sums[cells[term]] ** 2;
          sums[cells[term]] = 0;
        }
      }
    }
  }

  addMatrix(matrix: Float64Array, size: number): void {
    for (const { design } of this.axes) {
      design.addMatrix(matrix, size, (cell, amount, weighted) => {
        weighted[cell] -= amount;
      });
    }
  }
}

function negated(values: Float64Array): Float64Array {
  return values.map((value) => -value);
}
