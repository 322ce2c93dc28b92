/*
 * What a block's task is made of. A pass's samples become rows of numbers, and a block's rows become its task. The rows
 * are the same whether the samples come as sorted cap lines or straight from the passes.
 */

import { correlationDegrees } from "../../collocation/covariance-model/functions.js";
import type { GatheredResiduals } from "../../collocation/observations.js";
import { DataError } from "../../common/errors.js";
import { allocateNumbers } from "../../common/pool.js";
import type { Reference } from "../../geodesy/reference-field.js";
import { residualMetres } from "../../geodesy/residuals.js";
import { METRES_PER_DEGREE, RADIANS_PER_DEGREE } from "../../geodesy/sphere.js";
import type { BlockPosition, CapSamples } from "../../model/caps.js";
import { type Covariance, noiseOf } from "../../model/covariance.js";
import { middleSeconds } from "../../model/crossover.js";
import { passLabel } from "../../model/pass.js";
import { biasFinder, type Solution } from "../../model/solution.js";
import { STACK_BEAM } from "../../model/swath.js";

/** Where each number lies in a row. */
const Field = { longitude: 0, latitude: 1, residual: 2, variance: 3, pass: 4, offset: 5 } as const;
const ROW_NUMBERS = 6;

/**
 * A pass's samples within one small square become their mean. Over an eighth of the correlation distance the surface is
 * a plane to a few ten-thousandths of its sigma. The limit in metres is an altimeter's footprint, and leaves 1 Hz data alone.
 */
const SQUARES_PER_CORRELATION = 8;
const MOST_SQUARE_METRES = 2_000;

export interface RowInputs {
  covariance: Covariance;
  reference: Reference;
  solution?: Solution;
  /** The plain mean of a cap's residuals is wanted, so no samples may be averaged first. */
  localMean?: boolean;
}

export interface Rows {
  numbers: Float64Array;
  /** The first sample of each row. */
  firstSamples: number[];
  /** The samples where the reference has no value, which are in no row. */
  unreferenced: number[];
}

/** Removes the reference from samples, gives each its noise, and averages those that are dense. */
export class RowMaker {
  private readonly findBias?: ReturnType<typeof biasFinder>;
  private readonly squareDegrees: number;

  constructor(private readonly inputs: RowInputs) {
    const { table, local } = inputs.covariance;
    const shortest = correlationDegrees(table) * Math.min(1, ...(local?.stretches ?? []));
    this.findBias = inputs.solution && biasFinder(inputs.solution);
    this.squareDegrees = Math.min(shortest / SQUARES_PER_CORRELATION, MOST_SQUARE_METRES / METRES_PER_DEGREE);
  }

  /** Only samples that go to the same blocks share a row, so a block's own samples give it the rows that the whole pass does. */
  rowsOf(samples: Omit<CapSamples, keyof BlockPosition | "layout">, blocksOf: (sample: number) => number[]): Rows {
    const { covariance, reference, solution, localMean } = this.inputs;
    const { timeSeconds: times, longitudeDegrees: longitudes, latitudeDegrees: latitudes } = samples;
    // The stack counts as one more pass, after the last.
    const isStack = solution && samples.beam === STACK_BEAM;
    const pass = isStack ? solution.biases.length : (this.findBias?.(samples, times[0], times[times.length - 1]) ?? -1);
    if (solution && pass < 0) {
      throw new DataError(
        `pass ${passLabel(samples)} is not in the solution; give the solution that was applied to these passes`,
      );
    }
    const middle = solution && !isStack ? middleSeconds(solution.biases[pass].track) : 0;
    const [noiseMetres, residuals] = [noiseOf(covariance.noise, samples), residualMetres(samples, reference)];
    const numbers = allocateNumbers(ROW_NUMBERS * times.length);
    const [firstSamples, unreferenced]: number[][] = [[], []];
    for (let sample = 0, first = -1, at = -ROW_NUMBERS; sample < times.length; sample++) {
      if (Number.isNaN(residuals[sample])) {
        unreferenced.push(sample);
        continue;
      }
      const variance = noiseMetres(samples.sigmaMetres[sample]) ** 2;
      const joins =
        first >= 0 &&
        !localMean &&
        variance > 0 &&
        this.shareSquare(longitudes[first], latitudes[first], longitudes[sample], latitudes[sample]) &&
        sameNumbers(blocksOf(first), blocksOf(sample));
      if (!joins) {
        first = sample;
        at = ROW_NUMBERS * (firstSamples.push(sample) - 1);
      }
      // A new row is all zeros, so its first sample has the whole share.
      const share = joins ? numbers[at + Field.variance] / (numbers[at + Field.variance] + variance) : 1;
      numbers[at + Field.longitude] += share * (longitudes[sample] - numbers[at + Field.longitude]);
      numbers[at + Field.latitude] += share * (latitudes[sample] - numbers[at + Field.latitude]);
      numbers[at + Field.residual] += share * (residuals[sample] - numbers[at + Field.residual]);
      numbers[at + Field.offset] += share * (times[sample] - middle - numbers[at + Field.offset]);
      numbers[at + Field.variance] = share * variance;
      numbers[at + Field.pass] = pass;
    }
    return { numbers: numbers.subarray(0, ROW_NUMBERS * firstSamples.length), firstSamples, unreferenced };
  }

  private shareSquare(longitude: number, latitude: number, otherLongitude: number, otherLatitude: number): boolean {
    const side = this.squareDegrees;
    const row = Math.floor(latitude / side);
    if (row !== Math.floor(otherLatitude / side)) return false;
    const perDegree = Math.cos((row + 0.5) * side * RADIANS_PER_DEGREE) / side;
    return Math.floor(longitude * perDegree) === Math.floor(otherLongitude * perDegree);
  }
}

function sameNumbers(one: number[], other: number[]): boolean {
  return one.length === other.length && one.every((value, nth) => value === other[nth]);
}

/** The numbers of the chosen rows, which are in rising order. */
export function pickRowNumbers(numbers: Float64Array, rows: number[]): Float64Array {
  const [first, last] = [rows[0], rows[rows.length - 1]];
  if (last - first === rows.length - 1) return numbers.subarray(ROW_NUMBERS * first, ROW_NUMBERS * (last + 1));
  const picked = allocateNumbers(ROW_NUMBERS * rows.length);
  for (const [nth, row] of rows.entries())
    picked.set(numbers.subarray(ROW_NUMBERS * row, ROW_NUMBERS * (row + 1)), ROW_NUMBERS * nth);
  return picked;
}

/** A block's rows as columns, with the passes in the solution's order, so that the order of the input changes nothing. */
export function columnsOfRows(numbers: Float64Array): GatheredResiduals {
  const compare = (one: number, other: number): number =>
    numbers[one + Field.pass] - numbers[other + Field.pass] ||
    numbers[one + Field.offset] - numbers[other + Field.offset];
  const runs: [start: number, end: number][] = [];
  for (let start = 0, end = ROW_NUMBERS; end <= numbers.length; end += ROW_NUMBERS) {
    const before = end - ROW_NUMBERS;
    const samePass = end < numbers.length && numbers[end + Field.pass] === numbers[before + Field.pass];
    if (samePass && numbers[end + Field.offset] >= numbers[before + Field.offset]) continue;
    runs.push([start, end]);
    start = end;
  }
  runs.sort(([one], [other]) => compare(one, other));
  const [longitudeDegrees, latitudeDegrees, residuals, varianceSquareMetres, pass, offsetSeconds] = Array.from(
    { length: ROW_NUMBERS },
    () => new Float64Array(numbers.length / ROW_NUMBERS),
  );
  let row = 0;
  for (const [start, end] of runs) {
    for (let at = start; at < end; at += ROW_NUMBERS, row++) {
      longitudeDegrees[row] = numbers[at + Field.longitude];
      latitudeDegrees[row] = numbers[at + Field.latitude];
      residuals[row] = numbers[at + Field.residual];
      varianceSquareMetres[row] = numbers[at + Field.variance];
      pass[row] = numbers[at + Field.pass];
      offsetSeconds[row] = numbers[at + Field.offset];
    }
  }
  return { longitudeDegrees, latitudeDegrees, residualMetres: residuals, varianceSquareMetres, pass, offsetSeconds };
}
