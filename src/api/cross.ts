import { crossWithinMemory } from "../chain/cross.js";
import type { PassCrossings } from "../model/crossover.js";
import type { Pass } from "../model/pass.js";
import { crossOptions } from "../stages/cross/options.js";
import { shardOptions } from "../stages/merge/shards.js";
import { parseOptions } from "../stages/options/schema.js";
import { memoryOptions } from "../stages/options/shared.js";
import type { OptionsForCross } from "./options/passes.js";
import { type Stage, stageStream } from "./stage-stream.js";

export const crossSchema = crossOptions.extend(memoryOptions.shape).extend(shardOptions.shape);

/** Passes in, crossovers out. */
export function cross(options: OptionsForCross = {}): Stage<PassCrossings, Pass> {
  const settings = parseOptions(crossSchema, options);
  return stageStream("passes", (passes: AsyncIterable<Pass>, tally) => crossWithinMemory(passes, settings, tally));
}
