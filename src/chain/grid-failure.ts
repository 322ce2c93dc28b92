/* A grid that fails does not cost the levels. Every step towards a grid goes through `tryForGrid`, by every route. */
import { describeFailure, UsageError } from "../common/errors.js";
import { Tally } from "../common/tally.js";
import { isMachineFailure } from "../io/files/errors.js";
import type { Tallies } from "../model/run-result.js";
import type { Setup } from "./setup.js";

/** What a step towards the grid made, or else why there is no grid. It is plain data, so that a task can keep it. */
export interface GridAttempt<Made> {
  made?: Made;
  gridFailure?: string;
}

/** The failure is still thrown if `--grid` insists, or if it lies with the options or the machine and not with the data. */
export async function tryForGrid<Made>(
  { options, ownFiles }: Setup,
  step: () => Made | Promise<Made>,
): Promise<GridAttempt<Made>> {
  try {
    return { made: await step() };
  } catch (error) {
    // Among many water bodies, a spacing that suits the rest may be too fine for the largest. That is no bad usage.
    const isBadUsage = error instanceof UsageError && !ownFiles;
    if (options.grid || isBadUsage || isMachineFailure(error)) throw error;
    return { gridFailure: describeFailure(error) };
  }
}

/** Gives the warning, and forgets what the grid had counted, since how far it got depends on the threads and shards. */
export function noteGridFailure({ apply, caps, collocate, gravity }: Tallies, gridFailure: string): void {
  for (const tally of [apply, caps, collocate, gravity]) Object.assign(tally, new Tally());
  collocate.warn(`no grid: ${gridFailure}`);
}
