import { DataError, errorAt } from "../../common/errors.js";
import type { Source } from "../source.js";
import { readColumnName } from "../table/column-names.js";
import { filledWidth, joinDateAndClock } from "../text/cells.js";
import { delimitedRows } from "../text/delimited.js";
import type { Row } from "../text/layout.js";
import { isMissing, isNumber } from "../text/number.js";

/** A whole table as trimmed text. Each row has a cell for every name. */
export interface GaugeTable {
  name: string;
  /** Empty text if the table has no header. */
  names: string[];
  /** What stands between each name and its first value. */
  units: string[];
  rows: Row[];
}

export const LEVEL_NAME =
  /level|stage|elev|height|^(wse|wl|h|ga[u]?ge)(?![a-z])|pegel|wasserstand|nivel|niveau|hauteur|cota/i;

/** A column's kind is judged from this many of its cells. */
const JUDGED_CELLS = 200;

export async function readGaugeTable(source: Source): Promise<GaugeTable> {
  const { name } = source;
  let names: string[] | undefined;
  const [above, rows]: Row[][] = [[], []];
  for await (const batch of delimitedRows(source, isHeader)) {
    for (const { line, cells: given } of batch.rows) {
      names ??= batch.header?.cells.map((cell) => cell.trim()) ?? joinDateAndClock(given).map(() => "");
      const cells = filledWidth(given) > names.length ? joinDateAndClock(given) : given;
      if (filledWidth(cells) > names.length)
        throw errorAt(name, `line ${line}`, `has ${cells.length} cells where ${names.length} are expected; mend it`);
      const row = { line, cells: names.map((_, index) => cells[index]?.trim() ?? "") };
      // Units, and the widths of USGS's RDB such as `20d`, stand between the header and the values.
      const holdsValues = rows.length > 0 || cells.some((cell) => isNumber(cell) || /\d[-/. ]\w+[-/. ]\d/.test(cell));
      (holdsValues ? rows : above).push(row);
    }
  }
  if (!names || rows.length === 0) throw new DataError(`${name}: has no rows with a date and a level`);
  return { name, names, units: names.map((_, index) => above.map(({ cells }) => cells[index]).join(" ")), rows };
}

function isHeader(cells: string[]): boolean {
  const isName = (cell: string): boolean =>
    /date|time|fecha/i.test(cell) || LEVEL_NAME.test(cell) || readColumnName(cell).role === "year";
  return filledWidth(cells) > 1 && cells.some(isName) && !cells.some((cell) => /^\s*\d+[-/.]\d+[-/.]\d/.test(cell));
}

/** The position of the first column whose name, without case or punctuation, fits the pattern, or else -1. */
export function findColumn({ names }: GaugeTable, pattern: RegExp): number {
  return names.findIndex((name) => pattern.test(name.toLowerCase().replace(/[^a-z\d]/g, "")));
}

/** Whether most of a column's cells that are not empty pass the test. */
export function mostCells({ rows }: GaugeTable, index: number, test: (cell: string) => boolean): boolean {
  const filled = rows.map(({ cells }) => cells[index]).filter((cell) => !isMissing(cell));
  const judged = filled.filter((_, row) => row % Math.ceil(filled.length / JUDGED_CELLS) === 0);
  return judged.filter(test).length > judged.length / 2;
}
