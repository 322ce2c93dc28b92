import { DataError, messageOf, UsageError } from "../../common/errors.js";
import { type Content, coalesced } from "../../io/content.js";
import { withinOutline } from "../../io/selection.js";
import { figuresOf, type WaterFigures } from "../../report/waters.js";
import { runPhases } from "../run.js";
import { newTallies, type Setup } from "../setup.js";
import { passesOfWater } from "./split.js";
import type { WaterBody } from "./water-bodies.js";

export interface WaterTask {
  water: WaterBody;
  /** They may be gone through more than once. */
  stretches: Iterable<Uint8Array>;
  /** The warnings from reading the input, which hold for every water body. */
  inputWarnings: string[];
}

/** The result of one water body, or why there is none. It is plain data, so that it can leave a thread or a task. */
export type Outcome = { failure: string } | { figures: WaterFigures; files: Record<string, Uint8Array[] | undefined> };

/**
 * Runs the chain for one water body. `shared` holds what all of them use, such as the reference. A grid that fails does
 * not cost the levels, unless the user insisted on grids.
 */
export async function solveWater(shared: Setup, task: WaterTask): Promise<Outcome> {
  const outcome = await attempt(shared, task);
  if (!("failure" in outcome) || shared.options.grid !== undefined) return outcome;
  return attempt({ ...shared, options: { ...shared.options, grid: false }, gridFailure: outcome.failure }, task);
}

async function attempt(shared: Setup, { water, stretches, inputWarnings }: WaterTask): Promise<Outcome> {
  const { name: waterName, outline } = water;
  const [options, tallies] = [
    {
      ...shared.options,
      spacing: shared.options.spacing ?? ("auto" as const),
      region: undefined,
      waters: undefined,
      nameField: undefined,
    },
    newTallies(),
  ];
  for (const warning of inputWarnings) tallies.read.warn(warning);
  if (shared.gridFailure) tallies.collocate.warn(`no grid: ${shared.gridFailure}`);
  const files: Record<string, Uint8Array[] | undefined> = {};
  try {
    const setup = { ...shared, options, area: await withinOutline(outline, shared.area), outline, waterName, tallies };
    const result = await runPhases(setup, { passes: passesOfWater(stretches, options, tallies.read) }, async (made) => {
      for (const [name, content] of Object.entries(made)) files[name] = content && (await bytesOf(content));
    });
    return { figures: figuresOf(result, inputWarnings), files };
  } catch (error) {
    return failureOf(error);
  }
}

export function failureOf(error: unknown): { failure: string } {
  const expected = error instanceof DataError || error instanceof UsageError;
  return { failure: `${expected ? "" : "internal error: "}${messageOf(error).replace(/\s+/g, " ")}` };
}

async function bytesOf(content: Content): Promise<Uint8Array[]> {
  const chunks: Uint8Array[] = [];
  // A chunk may be a view of a buffer that is used again, or that is too large to send whole to another thread.
  for await (const chunk of coalesced(content)) chunks.push(new Uint8Array(chunk));
  return chunks;
}
