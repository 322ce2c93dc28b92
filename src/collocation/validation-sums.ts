import type { Validation } from "../model/grid.js";

/** Sums of squares from cross-validation. Unlike rms values, those of several blocks or shards can be added. */
export interface ValidationSums {
  samples: number;
  /** A miss is the residual of a sample that was left out, less its prediction. */
  missSquares: number;
  residualSquares: number;
  /** A score is a miss divided by its stated error. */
  scoreSquares: number;
}

/** Adds up the parts and gives their rms values, or undefined if no sample was checked. */
export function validationOf(parts: ValidationSums[]): Validation | undefined {
  const total = (name: keyof ValidationSums): number => parts.reduce((sum, part) => sum + part[name], 0);
  const samples = total("samples");
  if (samples === 0) return undefined;
  const rms = (name: keyof ValidationSums): number => Math.sqrt(total(name) / samples);
  return { samples, rmsMetres: rms("missSquares"), referenceRmsMetres: rms("residualSquares"), z: rms("scoreSquares") };
}

/** Recovers the sums from the rms values that a shard wrote. */
export function validationSumsOf({ samples, rmsMetres, referenceRmsMetres, z }: Validation): ValidationSums {
  const [missSquares, residualSquares, scoreSquares] = [rmsMetres, referenceRmsMetres, z].map(
    (rms) => samples * rms * rms,
  );
  return { samples, missSquares, residualSquares, scoreSquares };
}
