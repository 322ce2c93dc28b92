import { type CheckSums, checksOf, sumsOf } from "../../collocation/validation-sums.js";
import { DataError } from "../../common/errors.js";
import type { Tally } from "../../common/tally.js";
import { PartCheck } from "../../formats/protobuf/part-check.js";
import { type Check, type FieldGrids, type GridLayout, layoutRegion } from "../../model/grid.js";
import { formatRegion } from "../../model/region.js";
import type { GridPart, Part } from "../../model/shard.js";

/** Joins the parts of a grid that `collocate --shard` wrote, given in any order. TM-100730 has no such program. */
export async function mergeParts(parts: AsyncIterable<GridPart>, tally: Tally): Promise<FieldGrids> {
  const check = new PartCheck("the grid");
  const sums: CheckSums[][] = [];
  let grids: FieldGrids | undefined;
  for await (const { part, layout, settings, validation, checks, nodes, values } of parts) {
    check.add(part);
    grids ??= { geoid: maskedGrid(layout), gravity: maskedGrid(layout), settings };
    for (const [quantity, layer] of layersOf(grids).entries())
      for (let index = 0; index < nodes.length; index++) layer[nodes[index]] = values[4 * index + quantity];
    // A part of release 0.2.0 has only the check of passes, over all its blocks.
    const own: Check[] = checks ?? (validation ? [{ ...validation, leftOut: "passes", part: "whole" }] : []);
    sums[part.index] = own.map(sumsOf);
    tally.count("partsIn");
    tally.count("nodesOut", nodes.length);
  }
  check.end();
  if (!grids) throw new DataError("there are no parts to merge; give what altistream collocate --shard wrote");
  if (tally.counts.nodesOut === 0) {
    const region = formatRegion(layoutRegion(grids.geoid.layout));
    throw new DataError(`no part has a node of the region ${region}: all are masked, or too far from the samples`);
  }
  return { ...grids, ...checksOf(sums.flat()) };
}

/** Makes one shard's part of a grid, which holds only the nodes that have values. */
export function partOfGrids(grids: FieldGrids, part: Part): GridPart {
  const layers = layersOf(grids);
  const nodes = layers[0].map((_, node) => node).filter((node) => layers.some((layer) => !Number.isNaN(layer[node])));
  const values = new Float64Array(4 * nodes.length).map((_, at) => layers[at % 4][nodes[at >> 2]]);
  return {
    part,
    layout: grids.geoid.layout,
    settings: grids.settings,
    validation: grids.validation,
    checks: grids.checks,
    nodes,
    values,
  };
}

function maskedGrid(layout: GridLayout): FieldGrids["geoid"] {
  const values = new Float64Array(layout.columns * layout.rows).fill(Number.NaN);
  return { layout, values, errors: values.slice() };
}

function layersOf({ geoid, gravity }: FieldGrids): Float64Array[] {
  return [geoid.values, geoid.errors, gravity.values, gravity.errors] as Float64Array[];
}
