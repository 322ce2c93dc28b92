import {
  cellSplitter,
  DELIMITERS,
  type Delimiter,
  filledWidth,
  isBlank,
  isComment,
  isSegmentMark,
  joinDateAndClock,
} from "./cells.js";
import { isMissing, isNumber, startsLikeNumber } from "./number.js";
import { parseTime } from "./time.js";

export interface Row {
  line: number;
  cells: string[];
}

/** Tells a table's column names from a title or a row of values. */
export type HeaderTest = (cells: string[]) => boolean;

/** What the first lines show of a delimited table. */
export interface Layout {
  delimiter: Delimiter;
  header?: Row;
  /** The line after the header or, without one, the first line of numbers. Titles and comments lie above it. */
  bodyLine: number;
  /** The first lines, without comments and blank ones. */
  rows: Row[];
}

export function findLayout(head: string[], isHeader: HeaderTest): Layout {
  const content = head
    .map((text, index) => ({ text, line: index + 1 }))
    .filter(({ text }) => !isBlank(text) && !isComment(text) && !isSegmentMark(text));
  const delimiter = findDelimiter(content.slice(-100).map(({ text }) => text));
  const split = cellSplitter(delimiter);
  const rows = content.map(({ text, line }) => ({ line, cells: split(text) ?? [text] }));
  const values = rows.filter(({ cells }) => holdsValues(cells));

  const candidates = rows
    .filter(({ cells }) => !holdsValues(cells))
    .map((row) => ({ ...row, cells: delimiter === " " ? spacedNames(head[row.line - 1], values.at(-1)) : row.cells }))
    .filter(({ cells }) => isHeader(cells));
  const fitting = candidates.filter((row) => {
    const next = values.find(({ line }) => line > row.line);
    return next !== undefined && fits(row.cells, next);
  });
  const names = fitting.length > 0 ? fitting : candidates;
  const first = values.find(({ line }) => line > (names[0]?.line ?? 0));
  // A title may mention the columns too: the header is the last such line above the values.
  let header = names.findLast(({ line }) => line < (first?.line ?? Number.POSITIVE_INFINITY));
  // If rows of values also lie above the header, it heads only a later part. It is dropped, so that those rows are not
  // skipped as titles.
  if (first && values.some((row) => row.line < first.line && shapeOf(row) === shapeOf(first))) header = undefined;
  const usual = usualRow(values);
  const top = values.find((row) => countNumbers(row.cells) > 0 && row.cells.length >= (usual?.cells.length ?? 0) - 1);
  header ??= top && commentedHeader(head, top, isHeader);
  return { delimiter, header, bodyLine: header ? header.line + 1 : (top?.line ?? head.length + 1), rows };
}

/** Whether a row is mostly numbers and dates, as no title or header is. */
export function holdsValues(cells: string[]): boolean {
  const filled = cells.filter((cell) => !isMissing(cell));
  const numeric = filled.filter(startsLikeNumber).length;
  const numbers = countNumbers(filled);
  // A date and one number are the least that a table of levels has.
  if (numbers === 1 && numeric > filled.length / 2) return filled.some((cell) => !isNumber(cell) && isDate(cell));
  return (numbers >= 2 && numeric >= filled.length / 2) || (numbers >= 3 && numbers >= filled.length / 4);
}

function isDate(cell: string): boolean {
  return (parseTime(cell, "dmy") ?? parseTime(cell, "mdy")) !== undefined;
}

export function countNumbers(cells: string[]): number {
  return cells.filter(isNumber).length;
}

/**
 * The delimiter that yields the most cells that are numbers. Spaces are the last choice, since they also occur inside
 * cells.
 */
function findDelimiter(lines: string[]): Delimiter {
  const trials = DELIMITERS.map((delimiter) => {
    const split = cellSplitter(delimiter);
    const rows = lines.map((line) => split(line) ?? []);
    return { delimiter, rows, numbers: countNumbers(rows.flat()) };
  });
  const [spaces] = trials.splice(-1);
  const [best] = trials.toSorted((a, b) => b.numbers - a.numbers || b.rows.flat().length - a.rows.flat().length);
  const runTogether = best.rows.filter((cells) => cells.some(isSeveralNumbers)).length;
  const splits = best.rows.some((cells) => cells.length > 1);
  const spacesDivide = best.numbers < spaces.numbers / (runTogether > lines.length / 3 ? 1 : 2);
  return splits && !spacesDivide ? best.delimiter : " ";
}

function isSeveralNumbers(cell: string): boolean {
  const words = cell.trim().split(/\s+/);
  return words.length > 1 && words.every(isNumber);
}

const UNIT = String.raw`\([^()]{0,99}\)|\[[^[\]]{0,99}\]`;
const SPACED_NAME = new RegExp(
  String.raw`"[^"]*"|(?:utc (?=time))?(?:[^\s([]|${UNIT}){1,200}(?: (?:number|no\.?)(?= |$))?(?: (?:${UNIT}))?`,
  "gi",
);

/** Names between spaces. A unit in brackets stays with its name, and wide gaps win if they fit the values. */
export function spacedNames(text: string, values?: Row): string[] {
  const wide = text.trim().split(/\s{2,}|\t/);
  if (values && !text.includes('"') && fits(wide, values)) return wide;
  return (text.match(SPACED_NAME) ?? []).map((name) => name.replaceAll('"', ""));
}

/** Names in a comment above the values, as GMT and NumPy write them. */
function commentedHeader(head: string[], values: Row, isHeader: HeaderTest): Row | undefined {
  for (let line = values.line - 1; line >= 1; line--) {
    if (!isComment(head[line - 1])) continue;
    const text = head[line - 1].replace(/^[\s#%/]+(?:(?:columns|fields)\s*[:=])?/i, "");
    for (const delimiter of DELIMITERS) {
      const cells = delimiter === " " ? spacedNames(text, values) : cellSplitter(delimiter)(text);
      if (cells && fits(cells, values) && isHeader(cells)) return { line, cells };
    }
  }
  return undefined;
}

/** Whether there is a name for each value. */
export function fits(names: string[], { cells }: Row): boolean {
  return [cells.length, filledWidth(cells), joinDateAndClock(cells).length].includes(names.length);
}

function shapeOf({ cells }: Row): string {
  return cells.map((cell) => (isNumber(cell) ? "n" : "t")).join("");
}

/** A row of the median width. */
function usualRow(rows: Row[]): Row | undefined {
  return rows.toSorted((a, b) => a.cells.length - b.cells.length)[rows.length >> 1];
}
