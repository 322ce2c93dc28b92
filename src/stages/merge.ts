import { DataError } from "../common/errors.js";
import type { Tally } from "../common/tally.js";
import { PartCheck } from "../formats/part-check.js";
import { type FieldGrids, type GridLayout, layoutRegion, type Validation } from "../model/grid.js";
import { formatRegion } from "../model/region.js";
import type { GridPart, Part } from "../model/shard.js";
import { type ValidationSums, validationOf } from "./collocate/validation.js";

/** Joins the parts of a grid, given in any order. */
export async function mergeParts(parts: AsyncIterable<GridPart>, tally: Tally): Promise<FieldGrids> {
  const check = new PartCheck("the grid");
  const checks: ValidationSums[] = [];
  let grids: FieldGrids | undefined;
  for await (const { part, layout, settings, validation, nodes, values } of parts) {
    check.add(part);
    grids ??= { geoid: maskedGrid(layout), gravity: maskedGrid(layout), settings };
    for (const [quantity, layer] of layersOf(grids).entries())
      for (let place = 0; place < nodes.length; place++) layer[nodes[place]] = values[4 * place + quantity];
    if (validation) checks[part.index] = sumsOf(validation);
    tally.count("partsIn");
    tally.count("nodesOut", nodes.length);
  }
  check.end();
  if (!grids) throw new DataError("there are no parts to merge; give what collocate --shard wrote");
  if (tally.counts.nodesOut === 0) {
    const region = formatRegion(layoutRegion(grids.geoid.layout));
    throw new DataError(`no part has a node of the region ${region}: all are masked, or too far from the samples`);
  }
  return { ...grids, validation: validationOf(checks) };
}

/** The nodes that have values. */
export function partOfGrids(grids: FieldGrids, part: Part): GridPart {
  const layers = layersOf(grids);
  const nodes = layers[0].map((_, node) => node).filter((node) => layers.some((layer) => !Number.isNaN(layer[node])));
  const values = new Float64Array(4 * nodes.length).map((_, at) => layers[at % 4][nodes[at >> 2]]);
  return { part, layout: grids.geoid.layout, settings: grids.settings, validation: grids.validation, nodes, values };
}

function maskedGrid(layout: GridLayout): FieldGrids["geoid"] {
  const values = new Float64Array(layout.columns * layout.rows).fill(Number.NaN);
  return { layout, values, errors: values.slice() };
}

function layersOf({ geoid, gravity }: FieldGrids): Float64Array[] {
  return [geoid.values, geoid.errors, gravity.values, gravity.errors] as Float64Array[];
}

function sumsOf({ samples, rmsMetres, referenceRmsMetres, z }: Validation): ValidationSums {
  const [missSquares, residualSquares, scoreSquares] = [rmsMetres, referenceRmsMetres, z].map(
    (rms) => samples * rms * rms,
  );
  return { samples, missSquares, residualSquares, scoreSquares };
}
