/**
 * The matrix A, which takes the passes' biases and tilts to the means over cells. It is sparse, with a term for each
 * visit of a pass to a cell, and it is all that the equations need of the samples.
 */
export class CellDesign {
  readonly passCount: number;
  /** Pass p has the terms from `starts[p]` up to `starts[p + 1]`. */
  readonly starts: Int32Array;
  readonly cells: Int32Array;
  /** The visit's share of the cell's mean, which multiplies the bias, and if tilted that times its time, for the tilt. */
  readonly amounts: Float64Array[];

  /** The samples are in order of pass, and `sampleStarts` says where each begins. */
  constructor(cellOfSample: Int32Array, sampleStarts: number[], tilted: boolean) {
    this.passCount = sampleStarts.length - 1;
    this.starts = new Int32Array(sampleStarts.length);
    const cells = new Int32Array(cellOfSample.length);
    let count = 0;
    for (let pass = 0; pass < this.passCount; pass++) {
      for (let sample = sampleStarts[pass]; sample < sampleStarts[pass + 1]; sample++) {
        if (count === this.starts[pass] || cellOfSample[sample] !== cells[count - 1])
          cells[count++] = cellOfSample[sample];
      }
      this.starts[pass + 1] = count;
    }
    this.cells = cells.subarray(0, count);
    this.amounts = Array.from({ length: tilted ? 2 : 1 }, () => new Float64Array(count));
  }

  get parameterCount(): number {
    return this.passCount * this.amounts.length;
  }

  /** The cells that a bias or tilt enters, and its coefficient in each. */
  column(parameter: number): { cells: Int32Array; amounts: Float64Array } {
    const pass = parameter % this.passCount;
    const [start, end] = [this.starts[pass], this.starts[pass + 1]];
    const amounts = this.amounts[Math.floor(parameter / this.passCount)];
    return { cells: this.cells.subarray(start, end), amounts: amounts.subarray(start, end) };
  }

  /** Adds A `solution` to the cells' `values`. */
  addProduct(solution: Float64Array, values: Float64Array): void {
    const { passCount, starts, cells } = this;
    for (const [kind, amounts] of this.amounts.entries()) {
      for (let pass = 0, term = 0; pass < passCount; pass++) {
        const unknown = solution[kind * passCount + pass];
        for (const end = starts[pass + 1]; term < end; term++) values[cells[term]] += amounts[term] * unknown;
      }
    }
  }

  /** Adds Aᵀ `values` to `target`, for as many of the biases and tilts as it has room for. */
  addTransposed(values: Float64Array, target: Float64Array): void {
    const { passCount, starts, cells } = this;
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
