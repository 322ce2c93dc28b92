import { errorAt } from "../../model/errors.js";
import type { Source } from "../source.js";
import { decodeText } from "./decode.js";

export const MOST_LINE_CHARACTERS = 1 << 20;

export interface LineBatch {
  /** The number of `lines[0]`, counted from 1. */
  firstLine: number;
  lines: string[];
  /** Set on a last line that has no line end, and so may have been cut. It comes in a batch of its own. */
  unended?: boolean;
}

/** Lines without their ends, which may be LF, CRLF or CR. `warn` is that of `decodeText`. */
export async function* textLines(source: Source, warn?: (message: string) => void): AsyncGenerator<LineBatch> {
  let firstLine = 1;
  let rest = "";
  let afterReturn = false;
  for await (const decoded of decodeText(source, warn)) {
    const text: string = afterReturn && decoded.startsWith("\n") ? decoded.slice(1) : decoded;
    afterReturn = text.endsWith("\r");
    const lines = text.includes("\r") ? text.split(/\r\n?|\n/) : text.split("\n");
    // Decoded pieces are far shorter than the limit, so only a line that spans them can pass it.
    lines[0] = rest + lines[0];
    if (lines[0].length > MOST_LINE_CHARACTERS) {
      throw errorAt(
        source.name,
        `line ${firstLine}`,
        "longer than the limit of 1 MiB; check that the file has line ends",
      );
    }
    rest = lines.pop() ?? "";
    if (lines.length > 0) yield { firstLine, lines };
    firstLine += lines.length;
  }
  // DOS programs end a file with Ctrl-Z.
  if (rest !== "" && rest !== "\x1a") yield { firstLine, lines: [rest], unended: true };
}

const MOST_PEEKED_CHARACTERS = 4 * MOST_LINE_CHARACTERS;

/** The first `count` lines (fewer if they are huge), and batches that still start at line 1. Close `batches` when done. */
export async function peekLines(
  batches: AsyncGenerator<LineBatch>,
  count: number,
): Promise<{ head: string[]; batches: AsyncIterable<LineBatch> }> {
  const taken: LineBatch[] = [];
  const head: string[] = [];
  let characters = 0;
  const wantsMore = (): boolean => head.length < count && characters < MOST_PEEKED_CHARACTERS;
  while (wantsMore()) {
    const next = await batches.next();
    if (next.done) break;
    taken.push(next.value);
    for (const line of next.value.lines) {
      if (!wantsMore()) break;
      head.push(line);
      characters += line.length;
    }
  }
  async function* again(): AsyncGenerator<LineBatch> {
    yield* taken.splice(0);
    yield* batches;
  }
  return { head, batches: again() };
}
