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

/**
 * A z outside these limits gets a warning, if it rests on this many samples. The misses in one gap are correlated, so
 * that many are worth only about ten, and chance then passes the limits about once in a hundred. It is a judgement.
 */
const HONEST_Z = { least: 0.5, greatest: 1.6 };
const LEAST_WARNING_SAMPLES = 48;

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

/** Warns where the gaps show the stated errors to be off: over the whole region, or else in parts of it. */
export function checkWarnings(checks: Check[]): string[] {
  const gaps = checks.filter(({ leftOut }) => leftOut !== "passes");
  const offBy = (some: Check[]): string | undefined => {
    const { samples, z } = rmsOf(some.map(sumsOf));
    if (samples < LEAST_WARNING_SAMPLES || (z >= HONEST_Z.least && z <= HONEST_Z.greatest)) return undefined;
    return z > 1 ? `${z.toFixed(1)} times too small` : `${(1 / z).toFixed(1)} times too large`;
  };
  const lead = "tracks and areas that were left out show the geoid's stated errors to be about";
  const whole = offBy(gaps);
  if (whole) return [`${lead} ${whole}`];
  const parts = [...new Set(gaps.map(({ part }) => part))].flatMap((name) => {
    const off = offBy(gaps.filter(({ part }) => part === name));
    return off ? `${off} in the ${name}` : [];
  });
  return parts.length > 0 ? [`${lead} ${parts.join(", and ")} of the region`] : [];
}

function rmsOf(sums: CheckSums[]): Validation {
  const samples = sums.reduce((total, own) => total + own.samples, 0);
  const rms = (name: "missSquares" | "residualSquares" | "scoreSquares"): number =>
    Math.sqrt(sums.reduce((total, own) => total + own[name], 0) / samples);
  return { samples, rmsMetres: rms("missSquares"), referenceRmsMetres: rms("residualSquares"), z: rms("scoreSquares") };
}
