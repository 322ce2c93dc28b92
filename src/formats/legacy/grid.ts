import { DataError } from "../../common/errors.js";
import { columnLongitude, type Grid, rowLatitude } from "../../model/grid.js";
import type { Source } from "../decoding/source.js";
import { NODE_SLACK, NodeList } from "../grids/nodes.js";
import { type Field, field, noValueAsNaN, readFields, writeOptional, writeUnrounded } from "./fields.js";
import { filledLines, headLines, wrapFields } from "./lines.js";

/** (3(2F7.2,F12.4)) */
const NODE = [field("longitude", "F7.2"), field("latitude", "F7.2"), field("value", "F12.4")];
const LINE = [...NODE, ...NODE, ...NODE];

export function isLegacyGrid(head: Buffer): boolean {
  return /^([ \d.-]{7,14}([ \d-]{7}\.\d{4}|\*{12})){2,3}\s*$/.test(headLines(head)[0] ?? "");
}

/** By longitude, then latitude. The format has no place for errors. */
export function* encodeLegacyGrid({ layout, values }: Grid): Generator<string> {
  const { columns, rows, longitudeStepDegrees, latitudeStepDegrees } = layout;
  const nodes = (count: number, at: (index: number) => number): number[] =>
    Array.from({ length: count }, (_, index) => at(index));
  const eastward = nodes(columns, (column) => columnLongitude(layout, column));
  // A minus sign takes the column that a decimal may need.
  const longitudes =
    positionCells(NODE[0], eastward, longitudeStepDegrees, 1e-6) ??
    positionCells(
      NODE[0],
      eastward.map((longitude) => longitude + (eastward[0] <= -100 ? 360 : 0)),
      longitudeStepDegrees,
    );
  const latitudes = positionCells(
    NODE[1],
    nodes(rows, (row) => rowLatitude(layout, row)),
    latitudeStepDegrees,
  );
  if (!longitudes || !latitudes) {
    const step = Number((longitudes ? latitudeStepDegrees : longitudeStepDegrees).toPrecision(6));
    throw new DataError(
      `nodes ${step}° apart do not fit the 7 columns of a legacy grid's positions; write another format`,
    );
  }
  for (const [column, longitude] of longitudes.entries()) {
    const cells = latitudes.map(
      (latitude, row) => longitude + latitude + writeOptional(NODE[2], values[row * columns + column]),
    );
    yield wrapFields(cells, LINE.length / NODE.length);
  }
}

export async function decodeLegacyGrid(source: Source): Promise<Grid> {
  const nodes = new NodeList(source.name);
  for await (const lines of filledLines(source)) {
    for (const { line, text } of lines) {
      const numbers = readFields(source.name, line, text, LINE, NODE.length);
      for (let at = 0; at < numbers.length; at += NODE.length) {
        nodes.add(line, numbers[at], numbers[at + 1], noValueAsNaN(numbers[at + 2]));
      }
    }
  }
  const grid = nodes.grid(false);
  if (nodes.count === grid.values.length) return grid;
  const { columns, rows } = grid.layout;
  throw new DataError(
    `${source.name}: has ${nodes.count} of its ${columns} × ${rows} nodes, so lines are lost; copy it again`,
  );
}

/** Undefined if the field would move a node by more than `slack` of a step. */
function positionCells(field: Field, positions: number[], step: number, slack = NODE_SLACK): string[] | undefined {
  const cells = positions.map((position) => writeUnrounded(field, position));
  return cells.every((cell, index) => Math.abs(Number(cell) - positions[index]) <= slack * step) ? cells : undefined;
}
