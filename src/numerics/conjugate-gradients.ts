import { dot } from "./statistics.js";

/** A symmetric positive definite matrix, known only by its diagonal and its product with a vector. */
export interface SymmetricOperator {
  diagonal: Float64Array;
  /** Adds the matrix times `vector` to `product`. */
  addProduct(vector: Float64Array, product: Float64Array): void;
}

/**
 * Solves A x = `right` by conjugate gradients with a diagonal (Jacobi) preconditioner, improving `solution` in place.
 * It stops when the rms of the residuals, each divided by the root of its diagonal element, is below `tolerance`.
 * For normal equations, that is the correction that an unknown still needs, in its own standard deviations.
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
  const preconditioned = new Float64Array(size);
  let previousSquaredNorm = Number.POSITIVE_INFINITY;
  // Exact arithmetic would need `size` iterations at most. The rest is a margin for rounding.
  const mostIterations = 200 + 10 * size;
  for (let iteration = 0; iteration < mostIterations; iteration++) {
    for (let index = 0; index < size; index++) preconditioned[index] = residual[index] / matrix.diagonal[index];
    const squaredNorm = dot(residual, preconditioned);
    if (!(squaredNorm > size * tolerance ** 2)) return;
    for (let index = 0; index < size; index++)
      direction[index] = preconditioned[index] + (squaredNorm / previousSquaredNorm) * direction[index];
    previousSquaredNorm = squaredNorm;
    matrix.addProduct(direction, product.fill(0));
    const step = squaredNorm / dot(direction, product);
    for (let index = 0; index < size; index++) {
      solution[index] += step * direction[index];
      residual[index] -= step * product[index];
    }
  }
}
