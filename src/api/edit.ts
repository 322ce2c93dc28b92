import { loadReference } from "../io/grids/reference.js";
import type { Pass } from "../model/pass.js";
import { editPasses } from "../stages/edit/edit.js";
import { editOptions } from "../stages/edit/options.js";
import { parseOptions } from "../stages/options/schema.js";
import { referenceOptions } from "../stages/options/shared.js";
import type { OptionsForEdit } from "./options/passes.js";
import { type Stage, stageStream } from "./stage-stream.js";

export const editSchema = editOptions.extend(referenceOptions.shape);

/** Marks bad samples in each pass's `rejection`. */
export function edit(options: OptionsForEdit = {}): Stage<Pass, Pass> {
  const settings = parseOptions(editSchema, options);
  return stageStream("passes", async function* (passes: AsyncIterable<Pass>, tally) {
    yield* editPasses(passes, settings, await loadReference(settings, tally), tally);
  });
}
