import { overallCheck } from "../collocation/validation-sums.js";
import { Tally } from "../common/tally.js";
import type { JordanModel } from "../model/covariance.js";
import type { Check, Validation } from "../model/grid.js";
import type { SolutionStatistics } from "../model/solution.js";
import { sum } from "../numerics/statistics.js";
import { LEAST_GAP_SAMPLES } from "../stages/collocate/warnings.js";
import { kebabCase } from "../stages/options/schema.js";

/** What the running command was asked to say, has said, and has yet to say. */
export const messages = { quiet: false, warned: new Set<string>(), watched: [] as Tally[] };

/** A line on stderr, unless the user asked for quiet. */
export function say(line: string): void {
  if (!messages.quiet) process.stderr.write(`${line}\n`);
}

/** Each warning is printed once, however many stages gave it. */
export function warn(warning: string): void {
  if (!messages.warned.has(warning)) process.stderr.write(`warning: ${warning}\n`);
  messages.warned.add(warning);
}

/** A tally whose warnings are printed when the command ends, for a command that gives no report of it. */
export function watched(tally = new Tally()): Tally {
  messages.watched.push(tally);
  return tally;
}

export function warnOfWatched(): void {
  for (const warning of messages.watched.flatMap((tally) => tally.warnings)) warn(warning);
}

/** A stage's account of itself: `edit: 9655 samples in, 9564 samples out; rejected (spike: 91)`. */
export function report(stage: string, tally: Tally): void {
  const counts = Object.entries(tally.counts).map(
    ([name, count]) => `${count} ${kebabCase(name).replaceAll("-", " ")}`,
  );
  const rejected = tally.describeRejected();
  say(`${stage}: ${counts.join(", ")}${rejected && `; left out (${rejected})`}`);
  for (const warning of tally.warnings) warn(warning);
}

export function centimetres(metres: number): string {
  return `${(100 * metres).toFixed(1)} cm`;
}

export function describeAdjustment({ crossovers, rmsBeforeMetres, rmsAfterMetres }: SolutionStatistics): string {
  if (Number.isNaN(rmsAfterMetres)) return "no crossovers to use";
  return `${crossovers} crossovers, rms ${centimetres(rmsBeforeMetres)} before and ${centimetres(rmsAfterMetres)} after`;
}

export function describeValidation({ rmsMetres, referenceRmsMetres, z }: Validation): string {
  const [miss, reference] = [rmsMetres, referenceRmsMetres].map(centimetres);
  return `passes left out are predicted to ${miss} (reference alone: ${reference}), ${z.toFixed(2)} times the stated error`;
}

export function describeModel({ geoidSigmaMetres, gravitySigmaMilligals, distanceDegrees }: JordanModel): string {
  return `geoid ${centimetres(geoidSigmaMetres)}, gravity ${gravitySigmaMilligals.toFixed(1)} mGal, distance ${distanceDegrees.toFixed(3)}°`;
}

/** Undefined if the gaps hold too few samples to say anything, as on a small lake. */
export function describeGaps(checks: Check[] = []): string | undefined {
  const found = (["tracks", "areas"] as const).flatMap((leftOut) => {
    const check = overallCheck(checks, leftOut);
    return check ? { ...check, leftOut } : [];
  });
  if (sum(found.map(({ samples }) => samples)) < LEAST_GAP_SAMPLES) return undefined;
  return found
    .map(
      ({ leftOut, rmsMetres, z }) =>
        `${leftOut} left out are predicted to ${centimetres(rmsMetres)}, ${z.toFixed(2)} times the stated error`,
    )
    .join("; ");
}
