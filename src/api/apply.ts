import type { Pass } from "../model/pass.js";
import { applySolution } from "../stages/apply.js";
import { needed } from "./arguments.js";
import type { OptionsForApply } from "./options/passes.js";
import { type Stage, stageStream } from "./stage-stream.js";

/** Subtracts each pass's bias. */
export function apply(options: OptionsForApply): Stage<Pass, Pass> {
  const solution = needed(options?.solution, "solution");
  return stageStream("passes", (passes: AsyncIterable<Pass>, tally) => applySolution(passes, solution, tally));
}
