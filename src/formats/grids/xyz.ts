import { DataError, errorAt, quoted, UsageError } from "../../common/errors.js";
import { isCovarianceCsv } from "../covariance/csv.js";
import type { Source } from "../decoding/source.js";
import { isAlongTrack } from "../legacy/along-track.js";
import { isBiasCovariance } from "../legacy/bias-covariance.js";
import { isLegacyCovariance } from "../legacy/covariance.js";
import { isDroppedCrossovers } from "../legacy/dropped-crossovers.js";
import { headText } from "../legacy/lines.js";
import { filledWidth } from "../text/cells.js";
import { delimitedRows } from "../text/delimited.js";
import { findLayout } from "../text/layout.js";
import { countNumbers, isMissing } from "../text/number.js";
import type { GridFile } from "./grid-file.js";
import { heldGrid, NodeList } from "./nodes.js";
import { described, QUANTITIES, type Quantity } from "./quantities.js";
import { valueAt } from "./text-grid.js";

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
  errorUnits?: string;
}

/** Rows under a header that names a longitude and a latitude, or rows of three or four numbers. */
export function isXyz(head: Buffer): boolean {
  // These tables are rows of three or four numbers too.
  const tables = [isAlongTrack, isBiasCovariance, isDroppedCrossovers, isLegacyCovariance, isCovarianceCsv];
  if (tables.some((is) => is(head))) return false;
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
      if (header && !columns && isRowOfUnits(header.cells, cells)) {
        columns = namedColumns(name, header.cells, wanted, cells);
        continue;
      }
      columns ??= header ? namedColumns(name, header.cells, wanted) : plainColumns(name, cells.length, wanted);
      if (cells.length < columns.width || filledWidth(cells) > columns.width) {
        throw errorAt(name, `line ${line}`, `has ${cells.length} cells where ${columns.width} are expected; mend it`);
      }
      const [longitude, latitude, value, error] = columns.indices.map((index) => valueAt(name, line, cells[index]));
      nodes.add(line, longitude, latitude, value, error);
    }
  }
  if (!columns) throw new DataError(`${name}: lists no nodes`);
  const grid = heldGrid(name, nodes.grid(columns.indices.length > 3));
  const errors = grid.errors && { ...grid.errors, units: columns.errorUnits };
  return { ...grid, label: columns.label, units: columns.units, errors };
}

/** Such a row has degrees, or nothing, under the longitude and the latitude. */
function isRowOfUnits(names: string[], cells: string[]): boolean {
  const position = [LONGITUDE, LATITUDE].map((kind) => names.findIndex((cell) => kind.test(columnName(cell))));
  const under = position.map((index) => cells[index] ?? "");
  if (under.every(isMissing)) return countNumbers(cells) === 0;
  return under.every((cell) => /^[\s([]*(dec|deg|dd|°|º)\D*$/i.test(cell));
}

function plainColumns(name: string, width: number, wanted?: string): Columns {
  if (wanted !== undefined) throw new UsageError(`${name}: has no header to choose from; leave out ?${wanted}`);
  return { width, indices: [0, 1, 2, 3].slice(0, width) };
}

function namedColumns(name: string, cells: string[], wanted?: string, rowOfUnits: string[] = []): Columns {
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
  const [units = known?.units, errorUnits] = indices.slice(2).map((index) => {
    const below = (rowOfUnits[index] ?? "").replace(/[()[\]]/g, "").trim();
    return isMissing(below) ? UNITS.exec(cells[index].trim())?.[1] : below;
  });
  return { width: names.length, indices, label: known ?? { name: own, longName: own }, units, errorUnits };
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
