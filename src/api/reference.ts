import { Tally } from "../common/tally.js";
import { loadReference } from "../io/grids/reference.js";
import { type FieldGrids, gridLayout } from "../model/grid.js";
import { parseOptions } from "../stages/options/schema.js";
import { gridOptions, referenceOptions } from "../stages/options/shared.js";
import { referenceGrids } from "../stages/reference.js";
import type { OptionsForReference } from "./options/grids.js";

export const referenceSchema = gridOptions.extend(referenceOptions.shape);

/** The reference's geoid and gravity. */
export async function reference(options: OptionsForReference): Promise<FieldGrids & { tally: Tally }> {
  const [settings, tally] = [parseOptions(referenceSchema, options), new Tally()];
  const field = await loadReference(settings, tally, "gravity");
  return { ...referenceGrids(field, gridLayout(settings.region, settings.spacing)), tally };
}
