import { collocateLines, collocateOptions } from "../chain/collocate.js";
import { loadReference } from "../io/grids/reference.js";
import { openArea } from "../io/passes/selection.js";
import type { FieldGrids } from "../model/grid.js";
import type { GridPart, Shard } from "../model/shard.js";
import { gridWarnings } from "../stages/collocate/warnings.js";
import { shardOptions } from "../stages/merge/shards.js";
import { parseOptions } from "../stages/options/schema.js";
import { referenceOptions } from "../stages/options/shared.js";
import { needed } from "./arguments.js";
import type { OptionsForCollocate } from "./options/grids.js";
import { type Stage, stageStream } from "./stage-stream.js";

export const collocateSchema = collocateOptions.extend(referenceOptions.shape).extend(shardOptions.shape);

/** Arrays of sorted cap lines in; one pair of grids out, or with `shard` one part of them. */
export function collocate(options: OptionsForCollocate & { shard: string }): Stage<GridPart, string[]>;
export function collocate(options: OptionsForCollocate & { shard?: undefined }): Stage<FieldGrids, string[]>;
export function collocate(options: OptionsForCollocate): Stage<FieldGrids | GridPart, string[]>;
export function collocate(options: OptionsForCollocate): Stage<FieldGrids | GridPart, string[]> {
  const { covariance, solution, inputName = "cap lines", ...rest } = options ?? {};
  const settings = parseOptions(collocateSchema, rest);
  const given = { covariance: needed(covariance, "covariance"), solution };
  return stageStream("arrays of cap lines", async function* (batches: AsyncIterable<string[]>, tally) {
    const [reference, area] = [await loadReference(settings, tally, "gravity"), await openArea(settings, tally)];
    try {
      const grids = await collocateLines<Shard | undefined>(
        batches,
        inputName,
        { ...given, reference, area: area?.test },
        settings,
        tally,
      );
      if (!("part" in grids)) for (const warning of gridWarnings(grids)) tally.warn(warning);
      yield grids;
    } finally {
      area?.close();
    }
  });
}
