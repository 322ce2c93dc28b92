import { Tally } from "../common/tally.js";
import type { Reference } from "../geodesy/reference-field.js";
import { loadReference } from "../io/reference.js";
import { openArea } from "../io/selection.js";
import type { Covariance } from "../model/covariance.js";
import { gridLayout } from "../model/grid.js";
import { STAGE_NAMES, type Tallies } from "../model/run-result.js";
import type { AreaTest } from "../stages/read/select.js";
import { chosenCovariance } from "./chosen-covariance.js";
import { type RunOptions, spacingOf } from "./options.js";

/** What every phase works with: the options, what they name, and the tallies that the phases fill. */
export interface Setup {
  options: RunOptions;
  reference: Reference;
  /** The test that `--polygon` and `--mask` make. */
  area?: AreaTest;
  /** The covariance that the user gave in place of a fit, and what was counted in making it. */
  chosen?: { covariance: Covariance; tally: Tally };
  tallies: Tallies;
}

export function newTallies(): Tallies {
  return Object.fromEntries(STAGE_NAMES.map((stage) => [stage, new Tally()])) as Tallies;
}

/** Loads what the options name before the input is read, so that a mistake fails early. Each file is read once, since it may be a pipe. */
export async function withSetup<Result>(
  options: RunOptions,
  tallies: Tallies,
  work: (setup: Setup) => Promise<Result>,
): Promise<Result> {
  if (options.region && (options.grid ?? options.spacing !== undefined)) gridLayout(options.region, spacingOf(options));
  const reference = await loadReference(options, tallies.read, options.grid === false ? "geoid" : "gravity");
  const tally = new Tally();
  const covariance = await chosenCovariance(options, tally);
  const area = await openArea(options, tallies.read);
  try {
    return await work({ options, reference, area: area?.test, chosen: covariance && { covariance, tally }, tallies });
  } finally {
    area?.close();
  }
}
