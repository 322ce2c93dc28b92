import type { FieldGrids, GridLayout } from "./grid.js";

/** Share `index` of `count`, from 1. */
export interface Shard {
  index: number;
  count: number;
}

/** What a shard's output says of itself. The parts of one whole have the same fingerprint of inputs and settings. */
export interface Part extends Shard {
  fingerprint: string;
}

/** The nodes that one shard gave values. It is not a grid, so nothing can take it for a whole one. */
export interface GridPart extends Pick<FieldGrids, "settings" | "validation" | "checks"> {
  part: Part;
  layout: GridLayout;
  nodes: Float64Array;
  /** For each node: the geoid, its error, gravity, its error. */
  values: Float64Array;
}

export function shardLabel({ index, count }: Shard): string {
  return `${index}/${count}`;
}
