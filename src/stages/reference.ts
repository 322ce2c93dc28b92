import type { Reference } from "../geodesy/reference-field.js";
import { type FieldGrids, type GridLayout, layoutRegion } from "../model/grid.js";
import { formatRegion } from "../model/region.js";

/**
 * The `reference` stage gives the reference's geoid and gravity on a grid. The programs of TM-100730 read such grids
 * from files, and none of them made one.
 */
export function referenceGrids(reference: Reference, layout: GridLayout): FieldGrids {
  return {
    geoid: { layout, values: reference.geoidOn(layout) },
    gravity: { layout, values: reference.gravityOn(layout) },
    settings: gridSettings(reference, layout),
  };
}

/** The settings that every grid has. */
export function gridSettings(reference: Reference, layout: GridLayout): FieldGrids["settings"] {
  return { region: formatRegion(layoutRegion(layout)), spacing: layout.latitudeStepDegrees, reference: reference.name };
}
