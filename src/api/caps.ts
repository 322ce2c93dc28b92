import { capLines } from "../chain/caps.js";
import { gridLayout } from "../model/grid.js";
import type { Pass } from "../model/pass.js";
import { capGridOptions, capLayout, capOptions } from "../stages/caps/caps.js";
import { chosenSpacing } from "../stages/caps/spacing.js";
import { shardOptions } from "../stages/merge/shards.js";
import { parseOptions } from "../stages/options/schema.js";
import type { OptionsForCaps } from "./options/grids.js";
import { type Stage, stageStream } from "./stage-stream.js";

export const capsSchema = capGridOptions.extend(capOptions.shape).extend(shardOptions.shape);

/** Passes in, arrays of cap lines out. */
export function caps(options: OptionsForCaps): Stage<string[], Pass> {
  const { covariance, ...rest } = options ?? {};
  const settings = parseOptions(capsSchema, rest);
  const layout = capLayout(
    gridLayout(settings.region, chosenSpacing(settings.spacing, covariance)),
    settings,
    covariance,
  );
  return stageStream("passes", (passes: AsyncIterable<Pass>, tally) => capLines(passes, layout, tally, settings.shard));
}
