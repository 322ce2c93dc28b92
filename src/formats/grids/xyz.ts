import { DataError, errorAt, quoted, UsageError } from "../../common/errors.js";
import { isAlongTrack } from "../legacy/along-track.js";
import { isBiasCovariance } from "../legacy/bias-covariance.js";
import { isLegacyCovariance } from "../legacy/covariance.js";
import { isDroppedCrossovers } from "../legacy/dropped-crossovers.js";
import { headText } from "../legacy/lines.js";
import type { Source } from "../source.js";
import { filledWidth } from "../text/cells.js";
import { delimitedRows } from "../text/delimited.js";
import { countNumbers, findLayout } from "../text/layout.js";
import { isMissing, parseNumber } from "../text/number.js";
import type { GridFile } from "./grid-file.js";
import { heldGrid, NodeList } from "./nodes.js";
import { described, QUANTITIES, type Quantity } from "./quantities.js";

const LONGITUDE = /^(x|lon(g|gitude)?)$/;
const LATITUDE = /^(y|lat(itude)?)$/;
const ERRORS = /(^|_)(err|errors?|sigma|std|sd|uncertainty)$/;
const UNITS = /\s*[[(]([^\])]*)[\])]$/;

interface Columns {
  width: number;
  /** The indices of the columns for longitude, latitude, value and any error. */
  indices: number[];
  label?: GridFile["label"];
  units?: string;
}

/** Rows under a header that names a longitude and a latitude, or rows of three or four numbers. */
export function isXyz(head: Buffer): boolean {
  // These legacy tables are rows of three or four numbers too.
  if ([isAlongTrack, isBiasCovariance, isDroppedCrossovers, isLegacyCovariance].some((is) => is(head))) return false;
  const { header, rows, bodyLine } = findLayout(headText(head).slice(0, -1), isHeader);
  const body = rows.filter(({ line }) => line >= bodyLine);
  if (header) return body.some(({ cells }) => countNumbers(cells) >= 2);
  return (
    body.length > 0 && body.slice(0, 3).every(({ cells }) => countNumbers(cells) >= 2 && [3, 4].includes(cells.length))
  );
}

/** Nodes in any order, a line each. Those not listed are masked. `wanted` chooses among named columns. */
export async function openXyz(source: Source, wanted?: string): Promise<GridFile> {
  const { name } = source;
  const nodes = new NodeList(name);
  let columns: Columns | undefined;
  for await (const { header, rows } of delimitedRows(source, isHeader)) {
    for (const { line, cells } of rows) {
      columns ??= header ? namedColumns(name, header.cells, wanted) : plainColumns(name, cells.length, wanted);
      if (cells.length < columns.width || filledWidth(cells) > columns.width) {
        throw errorAt(name, `line ${line}`, `has ${cells.length} cells where ${columns.width} are expected; mend it`);
      }
      const [longitude, latitude, value, error] = columns.indices.map((index) => {
        const cell = cells[index];
        const number = parseNumber(cell) ?? parseNumber(cell, "comma");
        if (number !== undefined || (isMissing(cell) && !cell.includes("*"))) return number ?? Number.NaN;
        throw errorAt(name, `line ${line}`, `${quoted(cell)} is not a number; write NaN where there is no value`);
      });
      nodes.add(line, longitude, latitude, value, error);
    }
  }
  if (!columns) throw new DataError(`${name}: lists no nodes`);
  return { ...heldGrid(name, nodes.grid(columns.indices.length > 3)), label: columns.label, units: columns.units };
}

function plainColumns(name: string, width: number, wanted?: string): Columns {
  if (wanted !== undefined) throw new UsageError(`${name}: has no header to choose from; leave out ?${wanted}`);
  return { width, indices: [0, 1, 2, 3].slice(0, width) };
}

function namedColumns(name: string, cells: string[], wanted?: string): Columns {
  const names = cells.slice(0, filledWidth(cells)).map(columnName);
  const position = [LONGITUDE, LATITUDE].map((kind) => names.findIndex((column) => kind.test(column)));
  const others = names.filter((column, index) => column !== "" && !position.includes(index));
  const likely = others.length === 1 ? others : others.filter((column) => !ERRORS.test(column));
  const chosen = wanted === undefined ? likely : others.filter((column) => column === columnName(wanted));
  if (others.length === 0) throw new DataError(`${name}: has positions and no column of values`);
  if (chosen.length !== 1) {
    const held = others.slice(0, 12).map(quoted).join(", ");
    throw new UsageError(`${name}: holds ${held}; choose one, as in '${name}?${likely[0] ?? others[0]}'`);
  }
  const [own] = chosen;
  const errors = others.find(
    (column) => column === `${own}_error` || (others.length === 2 && column !== own && ERRORS.test(column)),
  );
  const indices = [...position, names.indexOf(own), ...(errors ? [names.indexOf(errors)] : [])];
  const known = Object.hasOwn(QUANTITIES, own) ? described(own as Quantity) : undefined;
  const units = UNITS.exec(cells[indices[2]].trim())?.[1] ?? known?.units;
  return { width: names.length, indices, label: known ?? { name: own, longName: own }, units };
}

function isHeader(cells: string[]): boolean {
  return [LONGITUDE, LATITUDE].every((kind) => cells.some((cell) => kind.test(columnName(cell))));
}

function columnName(cell: string): string {
  return cell
    .trim()
    .replace(UNITS, "")
    .toLowerCase()
    .replace(/[\s-]+/g, "_");
}
