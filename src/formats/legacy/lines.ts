import type { Source } from "../decoding/source.js";
import { isComment } from "../text/cells.js";
import { textLines } from "../text/lines.js";

export interface NumberedLine {
  line: number;
  text: string;
}

/** The lines that are neither blank nor comments, in batches. */
export async function* filledLines(source: Source): AsyncGenerator<NumberedLine[]> {
  for await (const { firstLine, lines } of textLines(source)) {
    yield lines.map((text, index) => ({ line: firstLine + index, text })).filter(({ text }) => isFilled(text));
  }
}

/** The lines of a file's first bytes, well enough to tell its format. The last may be cut. */
export function headText(head: Buffer): string[] {
  // Without its mark and its zeros, UTF-16 of digits is ASCII.
  return head
    .toString("latin1")
    .replace(/^(\xef\xbb\xbf|\xff\xfe|\xfe\xff)|\0/g, "")
    .split(/\r\n?|\n/);
}

export function headLines(head: Buffer): string[] {
  return headText(head).filter(isFilled);
}

/** Fields, `perLine` to a line. */
export function wrapFields(cells: string[], perLine: number): string {
  let text = "";
  for (let start = 0; start < cells.length; start += perLine)
    text += `${cells.slice(start, start + perLine).join("")}\n`;
  return text;
}

function isFilled(text: string): boolean {
  return text.trim() !== "" && !isComment(text);
}
