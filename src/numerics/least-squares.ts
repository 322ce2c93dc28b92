import { solveConjugateGradients } from "./conjugate-gradients.js";
import { GrowingColumn } from "./growing.js";

/** One group of observations or constraints, as its contribution to the normal equations N x = u. */
export interface Evidence {
  /** Adds N times `vector` to `product`. */
  addProduct(vector: Float64Array, product: Float64Array): void;
  addDiagonal(diagonal: Float64Array): void;
  addRight(right: Float64Array): void;
  /** Adds N to a dense square matrix of `size` unknowns. */
  addMatrix(matrix: Float64Array, size: number): void;
}

/** Improves `solution` in place, without forming the matrix. Returns the matrix's diagonal. */
export function solveLeastSquares(
  evidence: readonly Evidence[],
  solution: Float64Array,
  tolerance: number,
): Float64Array {
  const diagonal = new Float64Array(solution.length);
  const right = new Float64Array(solution.length);
  for (const part of evidence) {
    part.addDiagonal(diagonal);
    part.addRight(right);
  }
  const addProduct = (vector: Float64Array, product: Float64Array): void => {
    for (const part of evidence) part.addProduct(vector, product);
  };
  solveConjugateGradients({ diagonal, addProduct }, right, solution, tolerance);
  return diagonal;
}

/** Observations, each a weighted sum of a few unknowns. */
export class SparseRows implements Evidence {
  private readonly ends = new GrowingColumn();
  private readonly unknowns = new GrowingColumn();
  private readonly coefficients = new GrowingColumn();
  private readonly observed = new GrowingColumn();
  private readonly weightColumn = new GrowingColumn();

  /** Adds one observation equation, in which no unknown may appear twice. */
  add(unknowns: ArrayLike<number>, coefficients: ArrayLike<number>, value: number, weight: number): void {
    for (let term = 0; term < unknowns.length; term++) {
      this.unknowns.push(unknowns[term]);
      this.coefficients.push(coefficients[term]);
    }
    this.ends.push(this.unknowns.length);
    this.observed.push(value);
    this.weightColumn.push(weight);
  }

  addProduct(vector: Float64Array, product: Float64Array): void {
    const [ends, unknowns, coefficients, weights] = this.columns();
    for (let row = 0, start = 0; row < ends.length; start = ends[row++]) {
      let total = 0;
      for (let at = start; at < ends[row]; at++) total += coefficients[at] * vector[unknowns[at]];
      total *= weights[row];
      for (let at = start; at < ends[row]; at++) product[unknowns[at]] += coefficients[at] * total;
    }
  }

  addDiagonal(diagonal: Float64Array): void {
    const [ends, unknowns, coefficients, weights] = this.columns();
    for (let row = 0, at = 0; row < ends.length; row++) {
      for (; at < ends[row]; at++) diagonal[unknowns[at]] += weights[row] * coefficients[at] ** 2;
    }
  }

  addRight(right: Float64Array): void {
    const [ends, unknowns, coefficients, weights] = this.columns();
    const observed = this.observed.values;
    for (let row = 0, at = 0; row < ends.length; row++) {
      for (; at < ends[row]; at++) right[unknowns[at]] += weights[row] * coefficients[at] * observed[row];
    }
  }

  addMatrix(matrix: Float64Array, size: number): void {
    const [ends, unknowns, coefficients, weights] = this.columns();
    for (let row = 0, start = 0; row < ends.length; start = ends[row++]) {
      for (let one = start; one < ends[row]; one++) {
        const scale = weights[row] * coefficients[one];
        for (let other = start; other < ends[row]; other++) {
          matrix[unknowns[one] * size + unknowns[other]] += scale * coefficients[other];
        }
      }
    }
  }

  private columns(): Float64Array[] {
    return [this.ends.values, this.unknowns.values, this.coefficients.values, this.weightColumn.values];
  }
}
