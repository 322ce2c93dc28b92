import { DataError, errorAt, quoted } from "../../common/errors.js";
import { type Grid, MOST_GRID_NODES, rowLatitude } from "../../model/grid.js";
import type { Source } from "../decoding/source.js";
import { evenAxis, NODE_SLACK } from "../grids/nodes.js";
import { parseNumber } from "../text/number.js";
import { type Bounds, wrongBounds } from "./bounds.js";
import { field, noValueAsNaN, readFields, writeOptional } from "./fields.js";
import { filledLines, headLines, type NumberedLine, wrapFields } from "./lines.js";

/** (6(2X,F10.3)) */
const VALUE = field("value", "2X,F10.3");
const LINE = Array.from({ length: 6 }, () => VALUE);

interface Row {
  line: number;
  latitude: number;
  values: number[];
}

export function isLegacySurface(head: Buffer): boolean {
  const [first = "", second = ""] = headLines(head);
  return parseNumber(first) !== undefined && /^( +(-?\d*\.\d{3}|\*{10})){2,6}\s*$/.test(second);
}

/** North first, as the 1989 programs read it. Each row is led by its latitude, as a list-directed WRITE gives it. */
export function* encodeLegacySurface({ layout, values }: Grid): Generator<string> {
  for (let row = layout.rows - 1; row >= 0; row--) {
    const latitude = Number(rowLatitude(layout, row).toFixed(10)).toPrecision(9);
    const ofRow = values.subarray(row * layout.columns, (row + 1) * layout.columns);
    yield `${latitude.padStart(13)}    \n${wrapFields(
      Array.from(ofRow, (value) => writeOptional(VALUE, value)),
      LINE.length,
    )}`;
  }
}

/** Rows may come in any order. Their values are spread from the western bound to the eastern. */
export async function decodeLegacySurface(source: Source, bounds: Bounds): Promise<Grid> {
  const { name } = source;
  const rows = await readRows(source);
  const columns = rows[0]?.values.length;
  const odd = rows.find(({ values }) => values.length !== columns);
  if (odd) {
    const cause = `this row has ${odd.values.length} values and the first has ${columns}, so lines are lost; copy the file again`;
    throw errorAt(name, `line ${odd.line}`, cause);
  }
  const axis = evenAxis(
    name,
    "latitudes",
    rows.map(({ latitude }) => latitude),
  );
  rows.sort((a, b) => a.latitude - b.latitude);
  const twice = rows.find(({ latitude }, row) => latitude === rows[row - 1]?.latitude);
  if (twice) throw errorAt(name, `line ${twice.line}`, `the latitude ${twice.latitude} comes twice; keep one row`);
  if (axis.count !== rows.length) {
    throw new DataError(`${name}: has ${rows.length} of the ${axis.count} rows that its latitudes span; copy it again`);
  }
  const { west, east, south, north } = bounds.region;
  const [lowest, highest, step] = [rows[0].latitude, rows[rows.length - 1].latitude, axis.stepDegrees];
  const misfits = [south - axis.firstDegrees, north - axis.firstDegrees - (rows.length - 1) * step];
  if (!bounds.own) misfits.push(east - west - (columns - 1) * step);
  if (misfits.some((misfit) => Math.abs(misfit) > Math.max(NODE_SLACK * step, 0.005))) {
    throw wrongBounds(name, `has ${columns} × ${rows.length} nodes from latitude ${lowest} to ${highest}`, bounds);
  }
  const layout = {
    westDegrees: west,
    southDegrees: axis.firstDegrees,
    longitudeStepDegrees: (east - west) / (columns - 1),
    latitudeStepDegrees: step,
    columns,
    rows: rows.length,
  };
  const values = new Float64Array(columns * rows.length);
  for (const [row, stored] of rows.entries()) values.set(stored.values.map(noValueAsNaN), row * columns);
  return { layout, values };
}

async function readRows(source: Source): Promise<Row[]> {
  const rows: Row[] = [];
  let count = 0;
  const addValues = ({ line, text }: NumberedLine): void => {
    const values = readFields(source.name, line, text, LINE, 1);
    rows[rows.length - 1].values.push(...values);
    count += values.length;
    if (count > MOST_GRID_NODES) throw errorAt(source.name, `line ${line}`, `over ${MOST_GRID_NODES} nodes, the limit`);
  };
  // A lone number is a latitude if several values follow it, and otherwise the last value of a row.
  let lone: NumberedLine | undefined;
  for await (const lines of filledLines(source)) {
    for (const next of lines) {
      const isLone = !/\S\s+\S/.test(next.text);
      if (lone && (!isLone || rows.length === 0)) rows.push(startRow(source.name, lone));
      else if (lone) addValues(lone);
      lone = isLone ? next : undefined;
      if (!isLone) addValues(next);
    }
  }
  if (lone && rows.length > 0) addValues(lone);
  return rows;
}

function startRow(name: string, { line, text }: NumberedLine): Row {
  const latitude = parseNumber(text);
  if (latitude !== undefined && Math.abs(latitude) <= 90) return { line, latitude, values: [] };
  throw errorAt(name, `line ${line}`, `${quoted(text.trim())} is not the latitude that must lead a row`);
}
