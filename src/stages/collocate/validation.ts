import type { BlockSamples } from "../../collocation/observations.js";
import type { BlockPosition, CapLayout } from "../../model/caps.js";
import type { Validation } from "../../model/grid.js";
import { longitudeNear } from "../../model/region.js";
import { mixBits } from "../../numerics/random.js";

/** One pass in this many is left out at a time. */
const FOLDS = 5;

/** Checking a block costs as much as solving it, so only about this many are checked, and all that are small. */
const CHECKED_BLOCKS = 12;
const SMALL_BLOCK_SAMPLES = 400;
const MOST_CHECKED_SAMPLES = 128;

/** Sums over the samples that were left out and predicted. */
export interface ValidationSums {
  samples: number;
  missSquares: number;
  residualSquares: number;
  scoreSquares: number;
}

/**
 * Leaves a fifth of the passes out of a block: the samples that remain, and some of those left out that lie among the
 * block's nodes. Undefined for a block that is not checked. The choice depends on the block alone.
 */
export function leavePassesOut(
  { grid, blockNodes }: CapLayout,
  { blockRow, blockColumn }: BlockPosition,
  samples: BlockSamples,
): { kept: BlockSamples; checked: BlockSamples } | undefined {
  const blockColumns = Math.ceil(grid.columns / blockNodes);
  const draw = mixBits(1 + blockRow * blockColumns + blockColumn);
  const share = CHECKED_BLOCKS / (blockColumns * Math.ceil(grid.rows / blockNodes));
  const count = samples.pass.length;
  // These steps spread the checked blocks evenly. Drawn at random, they may all fall on land.
  const turn = (0.7548776662 * blockColumn + 0.569840291 * blockRow) % 1;
  if (count > SMALL_BLOCK_SAMPLES && turn > share) return undefined;
  const middle = ((grid.columns - 1) * grid.longitudeStepDegrees) / 2;
  const blockOf = (degrees: number, step: number): number => Math.floor(Math.round(degrees / step) / blockNodes);
  const [kept, inside]: number[][] = [[], []];
  for (let sample = 0; sample < count; sample++) {
    if (mixBits(samples.pass[sample] + 1) % FOLDS !== draw % FOLDS) kept.push(sample);
    else if (
      blockOf(samples.latitudeDegrees[sample] - grid.southDegrees, grid.latitudeStepDegrees) === blockRow &&
      blockOf(longitudeNear(samples.longitudeDegrees[sample] - grid.westDegrees, middle), grid.longitudeStepDegrees) ===
        blockColumn
    ) {
      inside.push(sample);
    }
  }
  if (kept.length === 0 || inside.length === 0) return undefined;
  const step = Math.ceil(inside.length / MOST_CHECKED_SAMPLES);
  return {
    kept: pick(samples, kept),
    checked: pick(
      samples,
      inside.filter((_, place) => place % step === 0),
    ),
  };
}

export function validationOf(parts: ValidationSums[]): Validation | undefined {
  const total = (name: keyof ValidationSums): number => parts.reduce((sum, part) => sum + part[name], 0);
  const samples = total("samples");
  if (samples === 0) return undefined;
  const rms = (name: keyof ValidationSums): number => Math.sqrt(total(name) / samples);
  return { samples, rmsMetres: rms("missSquares"), referenceRmsMetres: rms("residualSquares"), z: rms("scoreSquares") };
}

function pick(samples: BlockSamples, rows: number[]): BlockSamples {
  const columns = Object.entries(samples).map(([name, column]) => [
    name,
    new Float64Array(rows.length).map((_, place) => column[rows[place]]),
  ]);
  return Object.fromEntries(columns);
}
