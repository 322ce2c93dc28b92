import { errorAt } from "../../common/errors.js";
import type { Source } from "../decoding/source.js";
import { cellSplitter, isBlank, isComment, isSegmentMark, type Splitter } from "./cells.js";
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
export function delimitedRows(source: Source, isHeader: HeaderTest): AsyncGenerator<{ header?: Row; rows: BodyRow[] }> {
  return rowsInLayout(source, (head) => findLayout(head, isHeader));
}

/** The same for a reader that finds the layout itself. `warn` is that of `decodeText`. */
export async function* rowsInLayout<Found extends Layout>(
  source: Source,
  layoutOf: (head: string[]) => Found,
  warn?: (message: string) => void,
): AsyncGenerator<{ layout: Found; header?: Row; rows: BodyRow[] }> {
  const lines = textLines(source, warn);
  try {
    const { head, batches } = await peekLines(lines, HEAD_LINES);
    const layout = layoutOf(head);
    const body = new BodyReader(source.name, layout);
    for await (const batch of batches) yield { layout, header: layout.header, rows: body.rows(batch) };
    body.end();
  } finally {
    await lines.return(undefined);
  }
}

/** Finds the rows below the header. A quoted cell may span lines. */
export class BodyReader {
  /** How many of GMT's `>` marks have come. */
  segment = 0;
  private open?: { line: number; text: string };
  private readonly split: Splitter;

  constructor(
    private readonly name: string,
    private readonly layout: Pick<Layout, "delimiter" | "bodyLine">,
  ) {
    this.split = cellSplitter(layout.delimiter);
  }

  /** Whether the next line starts a row of its own. */
  get betweenRows(): boolean {
    return this.open === undefined;
  }

  rows({ firstLine, lines, unended }: LineBatch): BodyRow[] {
    const { split } = this;
    const rows: BodyRow[] = [];
    for (let index = 0; index < lines.length; index++) {
      let [line, text] = [firstLine + index, lines[index]];
      if (this.open) {
        this.open.text += `\n${text}`;
        if (this.open.text.length > MOST_LINE_CHARACTERS) this.end();
        if (!text.replaceAll('""', "").includes('"')) continue;
        ({ line, text } = this.open);
      } else if (isSegmentMark(text)) {
        this.segment++;
        continue;
      } else if (line < this.layout.bodyLine || isComment(text) || (isBlank(text) && (text === "" || split(text)))) {
        continue;
      }
      const cells = split(text);
      this.open = cells ? undefined : { line, text };
      if (cells) rows.push({ line, cells, segment: this.segment, unended });
    }
    return rows;
  }

  end(): void {
    if (!this.open) return;
    const cause = "a quote opens here and is not closed within 1 MiB; close it or remove it";
    throw errorAt(this.name, `line ${this.open.line}`, cause);
  }
}
