import Papa from "papaparse";

/** A space stands for any run of spaces and tabs. */
export const DELIMITERS = ["\t", ";", "|", ",", " "] as const;
export type Delimiter = (typeof DELIMITERS)[number];

/** Splits one record. Cells lose their quotes and keep their spaces. Undefined when a quote is still open. */
export type Splitter = (record: string) => string[] | undefined;

export function cellSplitter(delimiter: Delimiter): Splitter {
  if (delimiter === " ") return splitAtSpaces;
  const parser = new Papa.Parser({ delimiter, newline: "\n" });
  // Papa takes a quote as one only right after the delimiter, and people put a space there.
  const quotedCell = new RegExp(`(^|[${delimiter}]) *("[^"]*(?:""[^"]*)*"?)`, "g");
  const spacedQuote = new RegExp(`(?:^|[${delimiter}]) +"|" +$`);
  return (record) => {
    if (!record.includes('"')) return record.split(delimiter);
    const tight = spacedQuote.test(record) ? record.replace(quotedCell, "$1$2").trimEnd() : record;
    const { data, errors }: Papa.ParseResult<string[]> = parser.parse(tight, 0, false);
    if (errors.length === 0 && data.length === 1) return data[0];
    // Text after a closing quote: the cells stay as written, for the reader to judge.
    return errors.some(({ code }) => code === "InvalidQuotes") || data.length > 1 ? record.split(delimiter) : undefined;
  };
}

function splitAtSpaces(record: string): string[] {
  if (!record.includes('"')) return record.trim().split(/\s+/);
  const cells = record.match(/"[^"]*(?:""[^"]*)*"(?!\S)|\S+/g) ?? [];
  return cells.map((cell) => (/^".*"$/.test(cell) ? cell.slice(1, -1).replaceAll('""', '"') : cell));
}

/** In a row split at spaces, `2015-03-19 07:41:45 UTC` made one cell again. */
export function joinDateAndClock(cells: string[]): string[] {
  const clock = cells.findIndex((cell) => /^\d\d?:\d\d/.test(cell));
  if (clock < 1) return cells;
  const start = clock >= 3 && /^\d{4},?$/.test(cells[clock - 1]) ? clock - 3 : clock - 1;
  let end = clock + 1;
  while (/^(?:[ap]m|utc|gmt|z|[+-]\d\d:\d\d)$/i.test(cells[end] ?? "")) end++;
  return cells.toSpliced(start, end - start, cells.slice(start, end).join(" "));
}

// A spreadsheet's error value in the first column starts a row, not a comment.
const COMMENT = /^\s*(?:#(?!N\/A|[A-Z/0]+[!?]|#+[,;\t])|%|\/\/|```)/;

export function isComment(line: string): boolean {
  return COMMENT.test(line);
}

/** Whether a line has nothing but delimiters and empty cells. */
export function isBlank(line: string): boolean {
  return !/[^\s,;|"]/.test(line);
}

/** Whether a line is GMT's mark for the start of a segment. */
export function isSegmentMark(line: string): boolean {
  return line.startsWith(">");
}

/** How many cells there are up to the last that is not empty. */
export function filledWidth(cells: string[]): number {
  return cells.findLastIndex((cell) => cell.trim() !== "") + 1;
}
