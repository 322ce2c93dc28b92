import { errorAt, quoted } from "../../common/errors.js";
import type { DecodeLog } from "../decoding/source.js";
import { NotAltimetry } from "../decoding/source.js";
import { filledWidth, joinDateAndClock } from "../text/cells.js";
import { BodyReader, type BodyRow, HEAD_LINES } from "../text/delimited.js";
import { findLayout, fits, holdsValues, type Layout, type Row, spacedNames } from "../text/layout.js";
import type { LineBatch } from "../text/lines.js";
import { countNumbers, isMissing, startsLikeNumber } from "../text/number.js";
import { parseTimeUnits } from "../text/time-units.js";
import { withUnits } from "../text/units-row.js";
import { readColumnName } from "./column-names.js";
import { type ColumnChoice, columnChoices, headerTest, isColumnList } from "./columns.js";
import { LastCells, ROWS_TO_PROVE_A_FORMAT } from "./last-cells.js";
import type { TableOptions } from "./options.js";
import { notATable, type PlainReader, type Section, type SectionRows } from "./section.js";

/** Delimited text. A header further down, as `cat` leaves them, starts a new section. */
export async function* delimitedSections(
  file: string,
  { head, batches }: { head: string[]; batches: AsyncIterable<LineBatch> },
  options: TableOptions,
  log: DecodeLog,
  readPlain?: PlainReader,
): AsyncGenerator<SectionRows> {
  const choices = columnChoices(options.columns);
  const isHeader = headerTest(choices);
  const layout = findLayout(head, isHeader);
  if (head.length === HEAD_LINES && layout.rows.length === 0) {
    throw errorAt(
      file,
      `line ${HEAD_LINES}`,
      "no row has come yet, and the search ends here; shorten the comments above",
    );
  }
  const rowNames = hasRowNames(layout, head) ? [""] : [];
  layout.header?.cells.unshift(...rowNames);
  if (!holdsTable(layout, isColumnList(choices))) throw notATable(file);
  const listed = isColumnList(choices) ? choices.map(() => "") : undefined;
  const start = layout.header ?? unnamedColumns(file, layout, choices);
  const bodyLine = layout.header ? layout.bodyLine : start.line;
  const titles = layout.rows.filter(({ line }) => line < start.line).length;
  if (titles > 0) log.tally.count("titleLines", titles);
  const timeUnits = commentedTimeUnits(head.slice(0, bodyLine - 1));
  const sectionOf = ({ line, cells }: Row): Section => ({
    line,
    names: listed && listed.length !== cells.length ? listed : cells,
    options,
    commentedTimeUnits: timeUnits,
  });

  let section = sectionOf(start);
  let belowHeader = layout.header !== undefined;
  const recent = new LastCells();
  const body = new BodyReader(file, { ...layout, bodyLine });
  let lastPlain: LineBatch | undefined;
  for await (const batch of batches) {
    const mayBePlain = body.betweenRows && !belowHeader && batch.count >= ROWS_TO_PROVE_A_FORMAT;
    const pieces = mayBePlain ? readPlain?.(section, layout.delimiter, batch, body.segment) : undefined;
    if (pieces) {
      lastPlain = batch;
      yield { section, rows: [], pieces };
      continue;
    }
    if (lastPlain) for (const row of body.rows(lastPlain).slice(-ROWS_TO_PROVE_A_FORMAT)) recent.add(row);
    lastPlain = undefined;
    let rows: BodyRow[] = [];
    for (const row of body.rows(batch)) {
      if (layout.delimiter === " " && row.cells.length > section.names.length) row.cells = joinDateAndClock(row.cells);
      if (!row.cells.some(startsLikeNumber)) {
        const names =
          rowNames.length > 0
            ? [...rowNames, ...row.cells]
            : layout.delimiter === " "
              ? spacedHeader(row.cells, section)
              : row.cells;
        const next = isHeader(names) ? names : belowHeader ? withUnits(section.names, row.cells) : undefined;
        if (next) {
          yield { section, rows };
          belowHeader = next === names;
          [section, rows] = [sectionOf({ line: row.line, cells: next }), []];
          continue;
        }
      }
      belowHeader = false;
      const cut = row.unended && recent.judge(file, row, log);
      if (cut) log.badRecord(cut);
      else rows.push(row);
      recent.add(row);
    }
    yield { section, rows };
  }
  body.end();
}

/** R's `write.table` starts each row with its number, in quotes unless told otherwise, and gives that column no name. */
function hasRowNames({ header, rows, delimiter }: Layout, head: string[]): boolean {
  const below = rows.filter(({ line, cells }) => header && line > header.line && holdsValues(cells)).slice(0, 20);
  const named = ({ line, cells }: Row, index: number): boolean =>
    filledWidth(delimiter === " " ? joinDateAndClock(cells) : cells) - 1 === header?.cells.length &&
    (/^"\d+"/.test(head[line - 1]) || cells[0] === String(index + 1));
  return below.length > 0 && below.every(named);
}

/** False for prose, even where it names columns or shows a few rows. */
function holdsTable({ header, rows }: Layout, listed: boolean): boolean {
  const below = rows.filter(({ line }) => line > (header?.line ?? 0));
  const values = below.filter(({ cells }) => holdsValues(cells) && countNumbers(cells) >= (header || listed ? 1 : 3));
  if (values.length >= 10) return true;
  if (!header) return values.length > 0 && values.length >= below.length / 2;
  const fitting = below.filter((row) => fits(header.cells, row));
  const known = header.cells.filter((cell) => readColumnName(cell).role);
  if (known.length > header.cells.length / 2 && header.line === rows[0]?.line) return true;
  return fitting.length >= below.length / 2 && fitting.some((row) => values.includes(row));
}

/** The first row of a table with no header that is known, as a header with empty names. */
function unnamedColumns(file: string, { rows, bodyLine, delimiter }: Layout, choices: ColumnChoice[]): Row {
  const index = rows.findIndex(({ line }) => line === bodyLine);
  const { cells } = rows[index];
  if (choices.length === 0) {
    const above = rows[index - 1]?.cells.length === cells.length ? rows[index - 1] : undefined;
    const found = above ? `the names ${quoted(above.cells.join(", "))} are not known` : "no header names the columns";
    const advice = "list them in order, as in --columns time,lon,lat,height, with - for one to leave out";
    const error = errorAt(file, `line ${above?.line ?? bodyLine}`, `${found}; ${advice}`);
    // Names that we know, with no position among them, belong to some other table: one of our results, say.
    throw above?.cells.some((name) => readColumnName(name).role) ? new NotAltimetry(error.message) : error;
  }
  // Rows that are mostly NaN do not look like values, and must still be counted.
  let top = index;
  const isRow = (row?: Row): boolean =>
    row?.cells.length === cells.length && row.cells.some((cell) => cell !== "" && isMissing(cell));
  while (isRow(rows[top - 1])) top--;
  const joined = delimiter === " " && !choices.some(({ role }) => role === "date") ? joinDateAndClock(cells) : cells;
  return { line: rows[top].line, cells: joined.map(() => "") };
}

/** A comment such as `# time: seconds since 1985-01-01`. */
function commentedTimeUnits(lines: string[]): string | undefined {
  const found = new Set(lines.flatMap((line) => timeUnitsIn(line) ?? []));
  return found.size === 1 ? [...found][0] : undefined;
}

/** The longest run of words that reads as units, since prose may follow the epoch. */
function timeUnitsIn(line: string): string | undefined {
  const phrase = /\b(?:(?:utc|tai|gps) )?[a-z]{1,12} since [^;|)\]]{1,80}/i.exec(line)?.[0] ?? "";
  const words = phrase.split(/\s+/);
  return words
    .map((_, dropped) =>
      words
        .slice(0, words.length - dropped)
        .join(" ")
        .replace(/[.,"']+$/, "")
        .replace(/,[a-z].*/i, ""),
    )
    .find((text) => parseTimeUnits(text));
}

function spacedHeader(words: string[], { names }: Section): string[] {
  return words.join(" ") === names.join(" ") ? names : spacedNames(words.join(" "));
}
