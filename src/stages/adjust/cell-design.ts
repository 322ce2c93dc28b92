import type { Cells } from "../../collocation/observations.js";

/** The visits of passes to cells. Pass p has those from `starts[p]` up to `starts[p + 1]`. */
export interface Visits {
  cellCount: number;
  starts: Int32Array;
  cells: Int32Array;
}

/** The samples are in order of pass, and `sampleStarts` says where each begins. */
export function visitsOf({ count: cellCount, cellOfSample }: Cells, sampleStarts: number[]): Visits {
  const [starts, cells] = [new Int32Array(sampleStarts.length), new Int32Array(cellOfSample.length)];
  let count = 0;
  for (let pass = 0; pass + 1 < starts.length; pass++) {
    for (let sample = sampleStarts[pass]; sample < sampleStarts[pass + 1]; sample++)
      if (count === starts[pass] || cellOfSample[sample] !== cells[count - 1]) cells[count++] = cellOfSample[sample];
    starts[pass + 1] = count;
  }
  return { cellCount, starts, cells: cells.subarray(0, count) };
}

/**
 * A matrix A that takes the passes' biases and tilts to sums over cells. It is sparse, with a term for each visit, and
 * it is all that the equations need of the samples.
 */
export class CellDesign {
  readonly passCount: number;
  /** Each visit's coefficient of its pass's bias and, if there are tilts, of its tilt. */
  readonly amounts: Float64Array[];

  constructor(
    readonly visits: Visits,
    tilted: boolean,
  ) {
    this.passCount = visits.starts.length - 1;
    this.amounts = Array.from({ length: tilted ? 2 : 1 }, () => new Float64Array(visits.cells.length));
  }

  clear(): void {
    for (const amounts of this.amounts) amounts.fill(0);
  }

  /** Adds a sample to its visit's term. */
  add(term: number, amount: number, offsetSeconds: number): void {
    this.amounts[0][term] += amount;
    if (this.amounts.length > 1) this.amounts[1][term] += amount * offsetSeconds;
  }

  /** Multiplies each cell's row by its factor. */
  scale(factors: Float64Array): void {
    const { cells } = this.visits;
    for (const amounts of this.amounts)
      for (let term = 0; term < cells.length; term++) amounts[term] *= factors[cells[term]];
  }

  get parameterCount(): number {
    return this.passCount * this.amounts.length;
  }

  /** The cells that a bias or tilt enters, and its coefficient in each. */
  column(parameter: number): { cells: Int32Array; amounts: Float64Array } {
    const pass = parameter % this.passCount;
    const [start, end] = [this.visits.starts[pass], this.visits.starts[pass + 1]];
    const amounts = this.amounts[Math.floor(parameter / this.passCount)];
    return { cells: this.visits.cells.subarray(start, end), amounts: amounts.subarray(start, end) };
  }

  /** A `solution`, for each cell. */
  product(solution: Float64Array): Float64Array {
    const { passCount } = this;
    const { cellCount, starts, cells } = this.visits;
    const [ofBias, ofTilt] = this.amounts;
    const values = new Float64Array(cellCount);
    for (let pass = 0, term = 0; pass < passCount; pass++) {
      const bias = solution[pass];
      const tilt = ofTilt ? solution[passCount + pass] : 0;
      for (const end = starts[pass + 1]; term < end; term++)
        values[cells[term]] += ofBias[term] * bias + (ofTilt ? ofTilt[term] * tilt : 0);
    }
    return values;
  }

  /** Adds the symmetric Aᵀ M A to a dense matrix. `weigh` adds M times one term of a column to `weighted`. */
  addMatrix(
    matrix: Float64Array,
    size: number,
    weigh: (cell: number, amount: number, weighted: Float64Array) => void,
  ): void {
    const [weighted, row] = [new Float64Array(this.visits.cellCount), new Float64Array(this.parameterCount)];
    for (let parameter = 0; parameter < this.parameterCount; parameter++) {
      const { cells, amounts } = this.column(parameter);
      weighted.fill(0);
      for (let term = 0; term < cells.length; term++) weigh(cells[term], amounts[term], weighted);
      this.addTransposed(weighted, row.subarray(0, parameter + 1).fill(0));
      for (let other = 0; other <= parameter; other++) {
        matrix[parameter * size + other] += row[other];
        if (other < parameter) matrix[other * size + parameter] += row[other];
      }
    }
  }

  /** Adds Aᵀ `values` to `target`, for as many of the biases and tilts as it has room for. */
  addTransposed(values: Float64Array, target: Float64Array): void {
    const { passCount } = this;
    const { starts, cells } = this.visits;
    for (const [kind, amounts] of this.amounts.entries()) {
      const passes = Math.min(passCount, target.length - kind * passCount);
      for (let pass = 0, term = 0; pass < passes; pass++) {
        let total = 0;
        for (const end = starts[pass + 1]; term < end; term++) total += amounts[term] * values[cells[term]];
        target[kind * passCount + pass] += total;
      }
    }
  }
}
