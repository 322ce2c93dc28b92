import { DataError, errorAt } from "../../common/errors.js";
import type { Source } from "../decoding/source.js";
import { withoutEnvelope } from "../table/service-answers.js";
import { filledWidth, joinDateAndClock } from "../text/cells.js";
import { rowsInLayout } from "../text/delimited.js";
import type { Row } from "../text/layout.js";
import { isMissing, isNumber } from "../text/number.js";
import { findGaugeLayout, type GaugeLayout } from "./layout.js";

/** A whole table as trimmed text. Each row has a cell for every name. */
export interface GaugeTable {
  name: string;
  /** Empty text if the table has no header. */
  names: string[];
  /** What stands between each name and its first value. */
  units: string[];
  rows: Row[];
  /** What was doubtful in reading the text. */
  warnings: string[];
}

/** A column's kind is judged from this many of its cells. */
const JUDGED_CELLS = 200;

export async function readGaugeTable(source: Source): Promise<GaugeTable> {
  const { name } = source;
  let names: string[] | undefined;
  const [above, rows]: Row[][] = [[], []];
  const warnings = new Set<string>();
  const warn = (message: string): void => void warnings.add(message);
  for await (const { layout, rows: batch } of rowsInLayout(
    await withoutEnvelope(source, warn),
    findGaugeLayout,
    warn,
  )) {
    for (const { line, cells: given } of batch) {
      names ??= namesOf(layout, given);
      // Files that were joined with `cat` repeat their header.
      if (given.length > 1 && given.every((cell, index) => cell.trim() === names?.[index])) continue;
      const isSplit = layout.fromLegend ? !names.includes("time") : filledWidth(given) > names.length;
      const cells = isSplit ? joinDateAndClock(given) : given;
      if (filledWidth(cells) > names.length && !layout.fromLegend)
        throw errorAt(name, `line ${line}`, `has ${cells.length} cells where ${names.length} are expected; mend it`);
      const row = { line, cells: names.map((_, index) => cells[index]?.trim() ?? "") };
      // Units, and the widths of USGS's RDB such as `20d`, stand between the header and the values.
      const holdsValues = rows.length > 0 || cells.some((cell) => isNumber(cell) || /\d[-/. ]\w+[-/. ]\d/.test(cell));
      (holdsValues ? rows : above).push(row);
    }
  }
  if (!names || rows.length === 0) throw new DataError(`${name}: has no rows with a date and a level`);
  const units = names.map((_, index) => above.map(({ cells }) => cells[index]).join(" "));
  return { name, names, units, rows, warnings: [...warnings] };
}

function namesOf({ header, delimiter, fromLegend }: GaugeLayout, firstCells: string[]): string[] {
  const names = header?.cells.map((cell) => cell.trim()) ?? [];
  if (header && !fromLegend) return names;
  const { length } = delimiter === " " && !fromLegend ? joinDateAndClock(firstCells) : firstCells;
  return Array.from({ length: Math.max(length, names.length) }, (_, index) => names[index] ?? "");
}

/** The position of the first column whose name, without case, accents or punctuation, fits the pattern, or else -1. */
export function findColumn({ names }: GaugeTable, pattern: RegExp): number {
  return names.findIndex((name) =>
    pattern.test(
      name
        .toLowerCase()
        .normalize("NFD")
        .replace(/[^a-z\d]/g, ""),
    ),
  );
}

/** Whether most of a column's cells that are not empty pass the test. */
export function mostCells({ rows }: GaugeTable, index: number, test: (cell: string) => boolean): boolean {
  const filled = rows.map(({ cells }) => cells[index]).filter((cell) => !isMissing(cell));
  const judged = filled.filter((_, row) => row % Math.ceil(filled.length / JUDGED_CELLS) === 0);
  return judged.filter(test).length > judged.length / 2;
}
