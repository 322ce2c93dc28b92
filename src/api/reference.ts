import type * as z from "zod";
import { Tally } from "../common/tally.js";
import { loadReference } from "../io/reference.js";
import { type FieldGrids, gridLayout } from "../model/grid.js";
import { gridOptions, parseOptions, referenceOptions } from "../stages/options.js";
import { referenceGrids } from "../stages/reference.js";

export const referenceSchema = gridOptions.extend(referenceOptions.shape);

/** The reference's geoid and gravity. */
export async function reference(options: z.input<typeof referenceSchema>): Promise<FieldGrids & { tally: Tally }> {
  const [settings, tally] = [parseOptions(referenceSchema, options), new Tally()];
  const field = await loadReference(settings, tally, "gravity");
  return { ...referenceGrids(field, gridLayout(settings.region, settings.spacing)), tally };
}
