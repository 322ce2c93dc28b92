import { addBiasErrors, type BiasErrors, passVariance } from "../../collocation/bias-errors.js";
import { chordTable, correlationDegrees, covarianceFunction } from "../../collocation/covariance-model/functions.js";
import { consistentJordan } from "../../collocation/covariance-model/jordan.js";
import { averagingVariance, type GatheredResiduals, type Observations } from "../../collocation/observations.js";
import type { CheckSums } from "../../collocation/validation-sums.js";
import { DataError } from "../../common/errors.js";
import { METRES_PER_DEGREE, unitVectors } from "../../geodesy/sphere.js";
import { type BlockPosition, blockBounds, type CapLayout } from "../../model/caps.js";
import type { CovarianceTable, LocalCovariance } from "../../model/covariance.js";
import { CholeskySystem, type CubicTable } from "../../numerics/kernel.js";
import { sum } from "../../numerics/statistics.js";
import { BlockRoughness } from "./block-roughness.js";
import { blockObservations } from "./cells.js";
import { checkGaps, chooseGaps, partOfRegion } from "./gaps.js";
import { misfitFactors } from "./misfit.js";
import { nodesWithData } from "./nodes.js";
import { leavePassesOut } from "./validation.js";

/**
 * A block's mean residual is taken to be near zero unless its estimate is more standard errors from zero than this. It
 * is the customary three-sigma rule, which chance breaks in 0.3% of blocks.
 */
const MEAN_TEST_SIGMAS = 3;

/** Near zero means a prior variance this many times smaller than the signal's. The ratio is a judgement. */
const SIGNAL_TO_MEAN_VARIANCE = 100;

/** What all blocks have in common. It is plain data, since it goes to other threads. */
export interface CollocationSetup {
  layout: CapLayout;
  table: CovarianceTable;
  local?: LocalCovariance;
  biasErrors?: BiasErrors;
  /** A block has this many times as many cells to an area as usual. */
  detail?: number;
  /** Take the plain mean of the residuals as known, in place of estimating one. */
  localMean?: boolean;
}

export interface BlockTask extends BlockPosition {
  samples: GatheredResiduals;
}

export interface BlockResult {
  /** The grid's nodes that got a value. */
  nodes: Int32Array;
  /** For each of them: the residual geoid, its error, the residual gravity, its error. */
  values: Float64Array;
  averaged: boolean;
  /** True if noise had to be added before the covariance matrix would factor. */
  damped: boolean;
  checks: CheckSums[];
}

/**
 * Least-squares collocation, a block of nodes at a time. With C = Cnn + noise + bias errors between the observations h,
 * and c the covariances between them and a node's geoid or gravity:
 *
 *     value = cᵀ C⁻¹ h        error² = C(0) − cᵀ C⁻¹ c
 *
 * `BlockRoughness` adapts the covariance to the block, and cells.ts averages the samples where they are too many.
 */
export class BlockSolver {
  private readonly geoidTable: CubicTable;
  private readonly crossTable: CubicTable;
  private readonly geoidCovariance: (degrees: number) => number;
  /** What the stack of the swaths gets wrong of the geoid and of gravity. */
  private readonly stackErrors: number[] = [0, 0];

  constructor(private readonly setup: CollocationSetup) {
    const { layout, table, local } = setup;
    const blockDegrees = 2 * layout.capDegrees + Math.SQRT2 * (layout.blockNodes - 1) * layout.grid.latitudeStepDegrees;
    const reachDegrees = Math.min(180, blockDegrees / Math.min(1, ...(local?.stretches ?? [])));
    this.geoidTable = chordTable(table, "geoid", reachDegrees);
    this.crossTable = chordTable(table, "cross", reachDegrees);
    this.geoidCovariance = covarianceFunction(table, "geoid");
    const stack = setup.biasErrors?.stackError;
    if (!stack) return;
    const { gravitySigmaMilligals } = consistentJordan(stack.sigmaMetres, stack.distanceMetres / METRES_PER_DEGREE);
    this.stackErrors = [Math.hypot(stack.sigmaMetres, stack.instrumentMetres), gravitySigmaMilligals];
  }

  solve(task: BlockTask): BlockResult {
    const { layout, local, biasErrors } = this.setup;
    const roughness = new BlockRoughness(local, blockBounds(layout, task));
    const observations = this.observe(task, roughness);
    const { nodes, vectors } = nodesWithData(layout, task, observations);
    const averaged = observations.count < task.samples.pass.length;
    if (nodes.length === 0) return { nodes, values: new Float64Array(0), averaged, damped: false, checks: [] };
    const gaps = chooseGaps(layout, task, observations, this.correlationDegrees(roughness), biasErrors?.passCount);
    const { values, damped, system, factorsAt } = this.predict(
      task.samples,
      observations,
      vectors,
      roughness,
      gaps.flatMap(({ rows }) => rows),
    );
    this.addShoreError(values, roughness);
    const checks = checkGaps(system, 2 * nodes.length, gaps, observations, roughness, factorsAt);
    const sums = [...checks, ...this.checkPasses(task, roughness)];
    return {
      nodes,
      averaged,
      values,
      damped,
      checks: sums.map((check) => ({ ...check, part: partOfRegion(layout, task) })),
    };
  }

  /** All passes share this error, so it passes for geoid. It is taken to have the geoid's shape, which gives its gravity. */
  private addShoreError(values: Float64Array, { stretch }: BlockRoughness): void {
    const { table, biasErrors } = this.setup;
    const metres = biasErrors?.shoreErrorMetres;
    for (let at = 0; metres && at < values.length; at += 4) {
      values[at + 1] = Math.hypot(values[at + 1], metres);
      values[at + 3] = Math.hypot(values[at + 3], (metres * Math.sqrt(table.gravity[0] / table.geoid[0])) / stretch);
    }
  }

  /** Predicts passes that are left out. Only a solution tells the passes apart. */
  private checkPasses(task: BlockTask, roughness: BlockRoughness): Omit<CheckSums, "part">[] {
    const { layout, biasErrors } = this.setup;
    const parts = biasErrors && leavePassesOut(layout, task, task.samples, biasErrors.passCount);
    if (!parts) return [];
    const { kept, checked } = parts;
    const targets = unitVectors(checked.longitudeDegrees, checked.latitudeDegrees);
    const { values } = this.predict(kept, this.observe({ ...task, samples: kept }, roughness), targets, roughness);
    const sums = {
      leftOut: "passes" as const,
      samples: checked.pass.length,
      missSquares: 0,
      residualSquares: 0,
      scoreSquares: 0,
    };
    for (const [sample, residual] of checked.residualMetres.entries()) {
      const square = (residual - values[4 * sample]) ** 2;
      const ownVariance =
        checked.varianceSquareMetres[sample] + passVariance(biasErrors, checked.pass[sample], targets, sample);
      sums.missSquares += square;
      sums.residualSquares += residual ** 2;
      sums.scoreSquares += square / (values[4 * sample + 1] ** 2 + ownVariance);
    }
    return [sums];
  }

  private predict(
    samples: GatheredResiduals,
    observations: Observations,
    targets: Float64Array,
    roughness: BlockRoughness,
    checkedRows: number[] = [],
  ): Pick<BlockResult, "values" | "damped"> & {
    system: CholeskySystem;
    factorsAt(vectors: Float64Array): Float64Array;
  } {
    const { table, local, localMean } = this.setup;
    const factor = (extraVariance: number) =>
      this.factor(observations, targets, roughness.stretch, checkedRows, extraVariance);
    let system = factor(0);
    const damped = !system;
    for (let share = 1e-6; !system && share < 0.2; share *= 10) system = factor(share * table.geoid[0]);
    if (!system) {
      throw new DataError(
        "the covariance table is not that of any field (it is not positive definite); fit a model with covariance fit",
      );
    }

    const count = targets.length / 3;
    const [heights, ones] = [2 * count, 2 * count + 1];
    const { mean, meanWeight } = localMean
      ? {
          mean: sum(samples.residualMetres) / samples.pass.length / roughness.scale,
          meanWeight: Number.POSITIVE_INFINITY,
        }
      : estimateMean(system.dot(ones, heights), system.dot(ones, ones), table.geoid[0]);
    const values = new Float64Array(4 * count);
    const level = system.rowBelow(ones);
    const scores = system.rowBelow(heights).map((score, row) => score - mean * level[row]);
    // A covariance that is the same everywhere, as a user's table is, keeps the errors that follow from it.
    const factorsAt = (vectors: Float64Array): Float64Array =>
      local
        ? misfitFactors(system, observations, scores, vectors, this.correlationDegrees(roughness))
        : new Float64Array(vectors.length / 3).fill(1);
    const factors = factorsAt(targets);
    for (let row = 0; row < heights; row++) {
      const isGeoid = row < count;
      const meanShare = Number(isGeoid) - system.dot(row, ones);
      const variance =
        (isGeoid ? table.geoid[0] : table.gravity[0]) - system.dot(row, row) + meanShare ** 2 / meanWeight;
      const [target, stretch] = isGeoid ? [row, 1] : [row - count, roughness.stretch];
      const at = 4 * target + (isGeoid ? 0 : 2);
      values[at] = ((system.dot(row, heights) + meanShare * mean) * roughness.scale) / stretch;
      const error = (Math.sqrt(Math.max(0, variance)) * roughness.scaleAt(targets, target)) / stretch;
      // Smooth ground makes the error less, but not the part that the stack brings with it.
      values[at + 1] = Math.max(error * factors[target], Math.min(error, this.stackErrors[Number(!isGeoid)]));
    }
    return { values, damped, system, factorsAt };
  }

  /** Factors C. The rows below it are Cnn to each node, Cng to each node, the residuals, ones, and a unit row for each checked row. */
  private factor(
    observations: Observations,
    nodeVectors: Float64Array,
    stretch: number,
    checkedRows: number[],
    extraVariance: number,
  ): CholeskySystem | undefined {
    const nodeCount = nodeVectors.length / 3;
    const { count } = observations;
    const [geoidTable, crossTable] = [this.geoidTable, this.crossTable].map((table) => ({
      ...table,
      intervalsPerUnit: table.intervalsPerUnit / stretch,
    }));
    const system = new CholeskySystem(count, 2 * nodeCount + 2 + checkedRows.length, geoidTable.coefficients.length);
    system.fillMatrix(observations.vectors, geoidTable);
    for (let row = 0; row < count; row++) {
      const averaging = averagingVariance(this.geoidCovariance, observations.spreadChord[row] / stretch);
      system.values[row * (system.stride + 1)] += observations.varianceSquareMetres[row] + averaging + extraVariance;
    }
    if (this.setup.biasErrors) addBiasErrors(system, observations, this.setup.biasErrors);
    system.fillBelow(0, nodeVectors, geoidTable);
    system.fillBelow(nodeCount, nodeVectors, crossTable);
    system.values.set(observations.residualMetres, system.below(2 * nodeCount));
    const ones = system.below(2 * nodeCount + 1);
    system.values.fill(1, ones, ones + count);
    for (const [nth, row] of checkedRows.entries()) system.values[system.below(2 * nodeCount + 2 + nth) + row] = 1;
    return system.factor() ? system : undefined;
  }

  private observe(task: BlockTask, roughness: BlockRoughness): Observations {
    const { layout, detail = 1 } = this.setup;
    const degrees = this.correlationDegrees(roughness) / Math.sqrt(detail);
    return roughness.inTableUnits(blockObservations(layout, blockBounds(layout, task), task.samples, degrees));
  }

  private correlationDegrees({ stretch }: BlockRoughness): number {
    return stretch * correlationDegrees(this.setup.table);
  }
}

/**
 * The block's mean level, from 1ᵀC⁻¹h and 1ᵀC⁻¹1. It is held near zero, since a free mean takes long waves away from
 * gravity, but set free where the data plainly ask for one: heights that were not adjusted, or another datum.
 */
function estimateMean(
  weightedSum: number,
  weight: number,
  signalVariance: number,
): { mean: number; meanWeight: number } {
  const unexplained = (weightedSum / weight) ** 2 - MEAN_TEST_SIGMAS ** 2 / weight;
  const meanWeight = weight + 1 / (signalVariance / SIGNAL_TO_MEAN_VARIANCE + Math.max(0, unexplained));
  return { mean: weightedSum / meanWeight, meanWeight };
}
