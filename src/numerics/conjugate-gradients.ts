import { dot } from "./statistics.js";

/** A symmetric positive definite matrix, known only by what it does. */
export interface SymmetricOperator {
  diagonal: Float64Array;
  /** Adds the matrix times `vector` to `product`. */
  addProduct(vector: Float64Array, product: Float64Array): void;
}

/**
 * Solves A x = `right` by conjugate gradients scaled by the diagonal, improving `solution` in place.
 * For normal equations the stopping test is in standard deviations: `tolerance` is the rms pull left on an unknown.
 */
export function solveConjugateGradients(
  matrix: SymmetricOperator,
  right: Float64Array,
  solution: Float64Array,
  tolerance: number,
): void {
  const size = right.length;
  const product = new Float64Array(size);
  matrix.addProduct(solution, product);
  const residual = right.map((value, index) => value - product[index]);
  const direction = new Float64Array(size);
  const scaled = new Float64Array(size);
  let previous = Number.POSITIVE_INFINITY;
  for (let turn = 0; turn < 200 + 10 * size; turn++) {
    for (let index = 0; index < size; index++) scaled[index] = residual[index] / matrix.diagonal[index];
    const energy = dot(residual, scaled);
    if (!(energy > size * tolerance ** 2)) return;
    for (let index = 0; index < size; index++)
      direction[index] = scaled[index] + (energy / previous) * direction[index];
    previous = energy;
    matrix.addProduct(direction, product.fill(0));
    const step = energy / dot(direction, product);
    for (let index = 0; index < size; index++) {
      solution[index] += step * direction[index];
      residual[index] -= step * product[index];
    }
  }
}
