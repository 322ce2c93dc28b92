import { addBiasErrors, type BiasErrors, passVariance } from "../../collocation/bias-errors.js";
import {
  averageCells,
  averagingVariance,
  findCells,
  type GatheredResiduals,
  type Observations,
  singleCells,
  standardSide,
} from "../../collocation/observations.js";
import type { ValidationSums } from "../../collocation/validation-sums.js";
import { DataError } from "../../common/errors.js";
import { chordTable, correlationDegrees, covarianceFunction } from "../../geodesy/covariance-functions.js";
import { RADIANS_PER_DEGREE, unitVectors } from "../../geodesy/sphere.js";
import { type BlockPosition, blockSpan, type CapLayout } from "../../model/caps.js";
import type { CovarianceTable } from "../../model/covariance.js";
import { columnLongitude, rowLatitude } from "../../model/grid.js";
import { longitudeNear } from "../../model/region.js";
import { CholeskySystem, type CubicTable } from "../../numerics/kernel.js";
import { sum } from "../../numerics/statistics.js";
import { nodesWithData } from "./nodes.js";
import { leavePassesOut } from "./validation.js";

/** A block with more samples than this has them averaged over cells. */
const MOST_PLAIN_SAMPLES = 600;

/** A block has no more cells than this, since the work grows as the cube of their number. */
const MOST_OBSERVATIONS = 1200;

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
  biasErrors?: BiasErrors;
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
  validation?: ValidationSums;
}

/**
 * Least-squares collocation, a block of nodes at a time. With C = Cnn + noise + bias errors between the observations h,
 * and c the covariances between them and a node's geoid or gravity:
 *
 *     value = cᵀ C⁻¹ h        error² = C(0) − cᵀ C⁻¹ c
 */
export class BlockSolver {
  private readonly geoidTable: CubicTable;
  private readonly crossTable: CubicTable;
  private readonly geoidCovariance: (degrees: number) => number;

  constructor(private readonly setup: CollocationSetup) {
    const { layout, table } = setup;
    const reachDegrees = 2 * layout.capDegrees + Math.SQRT2 * (layout.blockNodes - 1) * layout.grid.latitudeStepDegrees;
    this.geoidTable = chordTable(table, "geoid", reachDegrees);
    this.crossTable = chordTable(table, "cross", reachDegrees);
    this.geoidCovariance = covarianceFunction(table, "geoid");
  }

  solve(task: BlockTask): BlockResult {
    const observations = this.observe(task);
    const { nodes, vectors } = nodesWithData(this.setup.layout, task, observations);
    const averaged = observations.count < task.samples.pass.length;
    if (nodes.length === 0) return { nodes, values: new Float64Array(0), averaged, damped: false };
    return { nodes, averaged, ...this.predict(task.samples, observations, vectors), validation: this.validate(task) };
  }

  /** Predicts passes that are left out. Only a solution tells the passes apart. */
  private validate(task: BlockTask): ValidationSums | undefined {
    const { layout, biasErrors } = this.setup;
    const parts = biasErrors && leavePassesOut(layout, task, task.samples);
    if (!parts) return undefined;
    const { kept, checked } = parts;
    const targets = unitVectors(checked.longitudeDegrees, checked.latitudeDegrees);
    const { values } = this.predict(kept, this.observe({ ...task, samples: kept }), targets);
    const sums = { samples: checked.pass.length, missSquares: 0, residualSquares: 0, scoreSquares: 0 };
    for (const [sample, residual] of checked.residualMetres.entries()) {
      const square = (residual - values[4 * sample]) ** 2;
      const ownVariance = checked.varianceSquareMetres[sample] + passVariance(biasErrors, checked.pass[sample]);
      sums.missSquares += square;
      sums.residualSquares += residual ** 2;
      sums.scoreSquares += square / (values[4 * sample + 1] ** 2 + ownVariance);
    }
    return sums;
  }

  private predict(
    samples: GatheredResiduals,
    observations: Observations,
    targets: Float64Array,
  ): Pick<BlockResult, "values" | "damped"> {
    const { table, localMean } = this.setup;
    let system = this.factor(observations, targets, 0);
    const damped = !system;
    for (let share = 1e-6; !system && share < 0.2; share *= 10)
      system = this.factor(observations, targets, share * table.geoid[0]);
    if (!system) {
      throw new DataError(
        "the covariance table is not that of any field (it is not positive definite); fit a model with covariance fit",
      );
    }

    const count = targets.length / 3;
    const [heights, ones] = [2 * count, 2 * count + 1];
    const { mean, meanWeight } = localMean
      ? { mean: sum(samples.residualMetres) / samples.pass.length, meanWeight: Number.POSITIVE_INFINITY }
      : estimateMean(system.dot(ones, heights), system.dot(ones, ones), table.geoid[0]);
    const values = new Float64Array(4 * count);
    for (let row = 0; row < heights; row++) {
      const isGeoid = row < count;
      const meanShare = Number(isGeoid) - system.dot(row, ones);
      const variance =
        (isGeoid ? table.geoid[0] : table.gravity[0]) - system.dot(row, row) + meanShare ** 2 / meanWeight;
      const at = 4 * (row % count) + (isGeoid ? 0 : 2);
      values[at] = system.dot(row, heights) + meanShare * mean;
      values[at + 1] = Math.sqrt(Math.max(0, variance));
    }
    return { values, damped };
  }

  /** Factors C. The rows below it are Cnn to each node, Cng to each node, the residuals, and ones. */
  private factor(
    observations: Observations,
    nodeVectors: Float64Array,
    extraVariance: number,
  ): CholeskySystem | undefined {
    const nodeCount = nodeVectors.length / 3;
    const { count } = observations;
    const system = new CholeskySystem(count, 2 * nodeCount + 2, this.geoidTable.coefficients.length);
    system.fillMatrix(observations.vectors, this.geoidTable);
    for (let row = 0; row < count; row++) {
      const averaging = averagingVariance(this.geoidCovariance, observations.spreadChord[row]);
      system.values[row * (system.stride + 1)] += observations.varianceSquareMetres[row] + averaging + extraVariance;
    }
    if (this.setup.biasErrors) addBiasErrors(system, observations, this.setup.biasErrors);
    system.fillBelow(0, nodeVectors, this.geoidTable);
    system.fillBelow(nodeCount, nodeVectors, this.crossTable);
    system.values.set(observations.residualMetres, system.below(2 * nodeCount));
    const ones = system.below(2 * nodeCount + 1);
    system.values.fill(1, ones, ones + count);
    return system.factor() ? system : undefined;
  }

  /** The samples themselves or, when they are too many, means over cells: fine near the block, coarser further out. */
  private observe({ samples: given, blockRow, blockColumn }: BlockTask): Observations {
    const samples = { ...given, vectors: unitVectors(given.longitudeDegrees, given.latitudeDegrees) };
    const count = samples.pass.length;
    if (count <= MOST_PLAIN_SAMPLES) return averageCells(samples, singleCells(count));
    const { layout, table } = this.setup;
    const { grid, capDegrees } = layout;
    const [west, east] = blockSpan(layout, blockColumn, grid.columns).map((column) => columnLongitude(grid, column));
    const [south, north] = blockSpan(layout, blockRow, grid.rows).map((row) => rowLatitude(grid, row));
    const cosine = Math.cos(((south + north) / 2) * RADIANS_PER_DEGREE);
    const doublings = new Uint8Array(count);
    for (let sample = 0; sample < count; sample++) {
      const across =
        Math.abs(longitudeNear(samples.longitudeDegrees[sample] - (west + east) / 2, 0)) - (east - west) / 2;
      const up = Math.abs(samples.latitudeDegrees[sample] - (south + north) / 2) - (north - south) / 2;
      const outside = Math.sqrt((Math.max(0, across) * cosine) ** 2 + Math.max(0, up) ** 2);
      doublings[sample] = Math.min(2, Math.floor((3 * outside) / capDegrees));
    }
    for (let side = standardSide(correlationDegrees(table) / 4); ; side *= Math.SQRT2) {
      const cells = findCells({ ...samples, originDegrees: grid.westDegrees }, side, MOST_OBSERVATIONS, doublings);
      if (cells) return averageCells(samples, cells);
    }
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
