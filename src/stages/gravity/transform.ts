import { chordTable } from "../../collocation/covariance-model/functions.js";
import { unitVector } from "../../geodesy/sphere.js";
import type { CovarianceTable } from "../../model/covariance.js";
import type { Grid } from "../../model/grid.js";
import { CholeskySystem } from "../../numerics/kernel.js";
import { neighbourhoods, nodePosition, reachDegrees } from "./neighbours.js";

/** A node needs this many nodes with values within its cap, itself included. */
const LEAST_NODES = 4;

/** No value counts as known to better than this share of the signal's variance, or close nodes could not be solved. */
const LEAST_NOISE_SHARE = 1e-5;

export type Quantity = "geoid" | "gravity";

export interface Transformed {
  /** The other quantity. */
  other: Required<Grid>;
  /** The given quantity without its noise: the field that `other` belongs to. */
  smoothed: Float64Array;
  thinned: boolean;
}

/**
 * Collocation from one residual grid to the other quantity, at each node that has a value. With C the covariances of
 * the given values v within the cap, plus their errors squared, and c their Cng to the node:
 *
 *     value = cᵀ C⁻¹ v        error² = C_other(0) − cᵀ C⁻¹ c
 *
 * Undefined if the table is not that of any field: a C does not factor, or an error² is negative.
 */
export function transform(
  given: Required<Grid>,
  from: Quantity,
  table: CovarianceTable,
  capDegrees: number,
): Transformed | undefined {
  const { layout } = given;
  const [own, cross] = ([from, "cross"] as const).map((column) => chordTable(table, column, reachDegrees(capDegrees)));
  const otherVariance = table[from === "geoid" ? "gravity" : "geoid"][0];
  const [values, errors, smoothed] = [0, 1, 2].map(() => new Float64Array(given.values.length).fill(Number.NaN));
  const vectorsOf = (nodes: number[]): Float64Array => {
    const vectors = new Float64Array(3 * nodes.length);
    for (const [index, node] of nodes.entries()) vectors.set(unitVector(...nodePosition(layout, node)), 3 * index);
    return vectors;
  };
  let anyThinned = false;
  for (const { targets, sources, thinned } of neighbourhoods(given, capDegrees)) {
    if (sources.length < LEAST_NODES) continue;
    anyThinned ||= thinned;
    const valuesRow = 2 * targets.length;
    const system = new CholeskySystem(sources.length, valuesRow + 1, own.coefficients.length);
    system.fillMatrix(vectorsOf(sources), own);
    const targetVectors = vectorsOf(targets);
    system.fillBelow(0, targetVectors, cross);
    system.fillBelow(targets.length, targetVectors, own);
    for (const [row, node] of sources.entries()) {
      system.values[row * (system.stride + 1)] += given.errors[node] ** 2 + LEAST_NOISE_SHARE * table[from][0];
      system.values[system.below(valuesRow) + row] = given.values[node];
    }
    if (!system.factor()) return undefined;
    for (const [row, node] of targets.entries()) {
      const variance = otherVariance - system.dot(row, row);
      if (!(variance >= 0)) return undefined;
      values[node] = system.dot(row, valuesRow);
      errors[node] = Math.sqrt(variance);
      smoothed[node] = system.dot(targets.length + row, valuesRow);
    }
  }
  return { other: { layout, values, errors }, smoothed, thinned: anyThinned };
}
