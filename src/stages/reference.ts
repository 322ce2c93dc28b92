import type { Reference } from "../geodesy/reference-field.js";
import { type FieldGrids, type GridLayout, layoutRegion } from "../model/grid.js";
import type { TideSystem } from "../model/pass.js";
import { formatRegion } from "../model/region.js";

/**
 * The `reference` stage gives the reference's geoid and gravity on a grid. The programs of TM-100730 read such grids
 * from files, and none of them made one.
 */
export function referenceGrids(reference: Reference, layout: GridLayout): FieldGrids {
  return {
    geoid: { layout, values: reference.geoidOn(layout) },
    gravity: { layout, values: reference.gravityOn(layout) },
    settings: { ...gridSettings(reference, layout), ...datumSettings(reference.tideSystem) },
  };
}

/** The settings that every grid has. */
export function gridSettings(reference: Reference, layout: GridLayout): FieldGrids["settings"] {
  return { region: formatRegion(layoutRegion(layout)), spacing: layout.latitudeStepDegrees, reference: reference.name };
}

/** The settings that state a grid's tide system, in ICGEM's words, and that it is only a correction to a geoid. */
export function datumSettings(tideSystem: TideSystem | undefined, aboveGeoid = false): FieldGrids["settings"] {
  return {
    ...(tideSystem && { tide_system: tideSystem === "free" ? "tide_free" : `${tideSystem}_tide` }),
    ...(aboveGeoid && { height_datum: "geoid" }),
  };
}
