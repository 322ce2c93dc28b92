import { errorAt } from "../../model/errors.js";
import type { Source } from "../source.js";
import { cellSplitter, isBlank, isComment, isSegmentMark } from "./cells.js";
import { findLayout, type HeaderTest, type Layout, type Row } from "./layout.js";
import { type LineBatch, MOST_LINE_CHARACTERS, peekLines, textLines } from "./lines.js";

/** How many lines are searched for the header and the delimiter. */
export const HEAD_LINES = 1000;

export interface BodyRow extends Row {
  /** How many of GMT's `>` marks lie above. */
  segment: number;
  /** Set on a last row that has no line end. */
  unended?: boolean;
}

/**
 * The rows of any delimited text, in batches, without titles, comments and empty rows. `header` is the line that
 * passes `isHeader`, if one does. Cells are not trimmed.
 */
export async function* delimitedRows(
  source: Source,
  isHeader: HeaderTest,
): AsyncGenerator<{ header?: Row; rows: BodyRow[] }> {
  const lines = textLines(source);
  try {
    const { head, batches } = await peekLines(lines, HEAD_LINES);
    const layout = findLayout(head, isHeader);
    for await (const rows of bodyRows(source.name, batches, layout)) yield { header: layout.header, rows };
  } finally {
    await lines.return(undefined);
  }
}

/** The rows below the header. A quoted cell may span lines. */
export async function* bodyRows(
  name: string,
  batches: AsyncIterable<LineBatch>,
  { delimiter, bodyLine }: Layout,
): AsyncGenerator<BodyRow[]> {
  const split = cellSplitter(delimiter);
  const unclosed = (line: number): Error =>
    errorAt(name, `line ${line}`, "a quote opens here and is not closed within 1 MiB; close it or remove it");
  let segment = 0;
  let open: { line: number; text: string } | undefined;
  for await (const { firstLine, lines, unended } of batches) {
    const rows: BodyRow[] = [];
    for (let index = 0; index < lines.length; index++) {
      let [line, text] = [firstLine + index, lines[index]];
      if (open) {
        open.text += `\n${text}`;
        if (open.text.length > MOST_LINE_CHARACTERS) throw unclosed(open.line);
        if (!text.replaceAll('""', "").includes('"')) continue;
        ({ line, text } = open);
      } else if (isSegmentMark(text)) {
        segment++;
        continue;
      } else if (line < bodyLine || isComment(text) || (isBlank(text) && (text === "" || split(text)))) {
        continue;
      }
      const cells = split(text);
      open = cells ? undefined : { line, text };
      if (cells) rows.push({ line, cells, segment, unended });
    }
    yield rows;
  }
  if (open) throw unclosed(open.line);
}
