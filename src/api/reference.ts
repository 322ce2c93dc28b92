import type * as z from "zod";
import { loadReference } from "../io/reference.js";
import { type FieldGrids, gridLayout } from "../model/grid.js";
import { gridOptions, parseOptions, referenceOptions } from "../stages/options.js";
import { referenceGrids } from "../stages/reference.js";

export const referenceSchema = gridOptions.extend(referenceOptions.shape);

/** The reference's geoid and gravity. */
export async function reference(options: z.input<typeof referenceSchema>): Promise<FieldGrids> {
  const settings = parseOptions(referenceSchema, options);
  return referenceGrids(await loadReference(settings, "gravity"), gridLayout(settings.region, settings.spacing));
}
