import { DataError, errorAt, quoted, UsageError } from "../../common/errors.js";
import type { Tally } from "../../common/tally.js";
import type { ComparedPoint, Comparison, PointValue } from "../../model/comparison.js";
import type { Source } from "../decoding/source.js";
import { type GridUnit, gridUnit } from "../grids/units.js";
import { readColumnName } from "../table/column-names.js";
import { filledWidth, joinDateAndClock } from "../text/cells.js";
import { delimitedRows } from "../text/delimited.js";
import { isMissing, parseNumber } from "../text/number.js";
import { type Column, encodeRecords } from "./records.js";

/** What is known of the values to read. */
export interface WantedValues {
  /** The user's choice: a name, or a position from 1. */
  column?: string | number;
  /** What the grid calls them. */
  name?: string;
  quantity?: GridUnit["quantity"];
}

const USUAL_NAMES = {
  height: /^(geoid(height|undulation)?|undulation|n|height|mssh?|ssh)$/,
  gravity: /^((freeair)?(gravity|grav)(anomaly)?|freeair(anomaly)?|faa|fa|dg|anomaly)$/,
};

/** Ship data mark a gap with a row of nines. */
const NINES = /^\s*[-+]?9{4,}(?:[.,]9*0*)?\s*$/;

interface Columns {
  width: number;
  /** The indices of the columns for longitude, latitude and value. */
  indices: number[];
  scale: number;
}

/** The rows of any delimited table as points, in batches. Without a header they start with longitude and latitude. */
export async function* decodePoints(source: Source, wanted: WantedValues, tally: Tally): AsyncGenerator<PointValue[]> {
  const { name } = source;
  let columns: Columns | undefined;
  for await (const { header, rows } of delimitedRows(source, isHeader)) {
    const points: PointValue[] = [];
    for (const { line, cells: given } of rows) {
      columns ??= header ? namedColumns(name, header.cells, wanted) : plainColumns(name, filledWidth(given), wanted);
      const cells = header && filledWidth(given) > columns.width ? joinDateAndClock(given) : given;
      const fail = (cause: string): DataError => errorAt(name, `line ${line}`, cause);
      if (cells.length < columns.width || filledWidth(cells) > columns.width)
        throw fail(`has ${cells.length} cells where ${columns.width} are expected; mend it`);
      const numbers = columns.indices.map((index) => {
        const cell = cells[index];
        if (isMissing(cell) || NINES.test(cell)) return Number.NaN;
        const number = parseNumber(cell) ?? parseNumber(cell, "comma");
        if (number === undefined) throw fail(`${quoted(cell)} is not a number; write NaN where there is no value`);
        return number;
      });
      const [longitudeDegrees, latitudeDegrees, value] = numbers;
      if (Math.abs(longitudeDegrees) > 360 || Math.abs(latitudeDegrees) > 90)
        throw fail(`${longitudeDegrees}, ${latitudeDegrees} is not a longitude and a latitude; give them in degrees`);
      tally.count("rowsIn");
      if (numbers.some(Number.isNaN)) tally.reject("no value");
      else points.push({ longitudeDegrees, latitudeDegrees, value: value * columns.scale });
    }
    yield points;
  }
}

const POINT_COLUMNS: Column<ComparedPoint>[] = [
  ["lon", (point) => point.longitudeDegrees, 7],
  ["lat", (point) => point.latitudeDegrees, 7],
  ["value", (point) => point.value, 5],
  ["grid", (point) => point.gridValue, 5],
  ["grid_error", (point) => point.gridError, 5],
  ["difference", (point) => point.difference, 5],
];

export function listComparedPoints(batches: AsyncIterable<ComparedPoint[]>): AsyncGenerator<string> {
  return encodeRecords(batches, POINT_COLUMNS, "csv");
}

export function listComparison(comparison: Comparison): AsyncGenerator<string> {
  const names = ["points", "compared", "covered", "mean", "std", "rms", "z"] as const;
  return encodeRecords(
    [[comparison]],
    names.map((name): Column<Comparison> => [name, (row) => row[name], 4]),
    "csv",
  );
}

function isHeader(cells: string[]): boolean {
  const roles = cells.map((cell) => readColumnName(cell).role);
  return roles.includes("lon") && roles.includes("lat");
}

function plainColumns(name: string, width: number, { column }: WantedValues): Columns {
  const position = column === undefined && width === 3 ? 3 : Number(column);
  if (Number.isInteger(position) && position >= 3 && position <= width)
    return { width, indices: [0, 1, position - 1], scale: 1 };
  if (width < 3) throw new DataError(`${name}: needs three columns: longitude, latitude and a value`);
  throw new UsageError(
    `${name}: no header names lon and lat; add one or, if they are the first two columns, give --column 3 to ${width}`,
  );
}

function namedColumns(name: string, header: string[], wanted: WantedValues): Columns {
  const columns = header.slice(0, filledWidth(header)).map((cell, index) => ({
    ...readColumnName(cell),
    ...nameAndUnit(cell),
    cell: cell.trim(),
    index,
  }));
  const position = ["lon", "lat"].map((role) => {
    const [best, next] = columns.filter((column) => column.role === role).sort((one, other) => one.rank - other.rank);
    if (next?.rank === best.rank)
      throw new DataError(`${name}: both ${quoted(best.cell)} and ${quoted(next.cell)} could be ${role}; rename one`);
    return best.index;
  });
  const others = columns.filter(({ index, cell }) => cell !== "" && !position.includes(index));
  if (others.length === 0) throw new DataError(`${name}: has positions and no column of values`);
  const named = (text = "") => others.filter(({ stem }) => stem === nameAndUnit(text).stem);
  const usual = (quantity: GridUnit["quantity"]) => others.filter(({ stem }) => USUAL_NAMES[quantity].test(stem));
  // A lone column is taken, unless its name says that it is the other quantity.
  const opposite = wanted.quantity && usual(wanted.quantity === "height" ? "gravity" : "height");
  const choices =
    wanted.column === undefined
      ? [named(wanted.name), wanted.quantity ? usual(wanted.quantity) : [], opposite?.length ? [] : others]
      : [
          others.filter(({ cell, index }) => cell === wanted.column || index + 1 === Number(wanted.column)),
          named(String(wanted.column)),
        ];
  const found = choices.find((choice) => choice.length > 0);
  if (found?.length !== 1) {
    const held = others.slice(0, 12).map(({ cell }) => quoted(cell));
    throw new UsageError(`${name}: holds ${held.join(", ")}; say which to compare with --column`);
  }
  const [{ cell, index, unitText }] = found;
  const unit = gridUnit(unitText);
  if (wanted.quantity && unitText !== "" && unit?.quantity !== wanted.quantity) {
    const example = wanted.quantity === "height" ? "m" : "mGal";
    throw new DataError(
      `${name}: ${quoted(cell)} is not in a unit of ${wanted.quantity}, as the grid is; give ${example}`,
    );
  }
  return { width: columns.length, indices: [...position, index], scale: unit?.scale ?? 1 };
}

/** As in `Free-air (mGal)` or `geoid_cm`. */
function nameAndUnit(cell: string): { stem: string; unitText: string } {
  const plain = cell.slice(0, 200).trim().toLowerCase();
  const bracketed = /^(.*?)[([]([^()[\]]*)[)\]]$/.exec(plain);
  const trailing = /^(.+)[\s_/,]([^\s_/,]+)$/.exec(plain);
  const [, stem, unitText] = bracketed ?? (trailing && gridUnit(trailing[2]) ? trailing : ["", plain, ""]);
  return { stem: stem.replace(/[^\p{L}\d]/gu, ""), unitText };
}
