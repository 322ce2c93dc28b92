import { addToList } from "../common/lists.js";
import { compareText } from "../common/text-order.js";
import { type Check, type FieldGrids, LEFT_OUT, type LeftOut, type Validation } from "../model/grid.js";

/** Sums of squares from cross-validation. Unlike rms values, those of several blocks or shards can be added. */
export interface CheckSums extends Pick<Check, "leftOut" | "part" | "samples"> {
  /** A miss is the residual of a sample that was left out, less its prediction. */
  missSquares: number;
  residualSquares: number;
  /** A score is a miss divided by its stated error. */
  scoreSquares: number;
}

/** Adds up the sums by kind of gap and part of the region. */
export function checksOf(sums: CheckSums[]): Pick<FieldGrids, "validation" | "checks"> {
  const groups = new Map<string, CheckSums[]>();
  for (const own of sums) addToList(groups, `${LEFT_OUT.indexOf(own.leftOut)} ${own.part}`, own);
  const checks = [...groups]
    .sort(([one], [other]) => compareText(one, other))
    .map(([, group]) => ({ leftOut: group[0].leftOut, part: group[0].part, ...rmsOf(group) }));
  return { validation: overallCheck(checks, "passes"), checks };
}

/** One kind of check over the whole region, if any was made. */
export function overallCheck(checks: Check[], leftOut: LeftOut): Validation | undefined {
  const own = checks.filter((check) => check.leftOut === leftOut);
  return own.length > 0 ? rmsOf(own.map(sumsOf)) : undefined;
}

/** Recovers the sums from rms values, such as those that a shard wrote. */
export function sumsOf({ leftOut, part, samples, rmsMetres, referenceRmsMetres, z }: Check): CheckSums {
  const [missSquares, residualSquares, scoreSquares] = [rmsMetres, referenceRmsMetres, z].map(
    (rms) => samples * rms * rms,
  );
  return { leftOut, part, samples, missSquares, residualSquares, scoreSquares };
}

export function rmsOf(sums: CheckSums[]): Validation {
  const samples = sums.reduce((total, own) => total + own.samples, 0);
  const rms = (name: "missSquares" | "residualSquares" | "scoreSquares"): number =>
    Math.sqrt(sums.reduce((total, own) => total + own[name], 0) / samples);
  return { samples, rmsMetres: rms("missSquares"), referenceRmsMetres: rms("residualSquares"), z: rms("scoreSquares") };
}
