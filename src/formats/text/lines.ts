import { errorAt } from "../../common/errors.js";
import type { Source } from "../decoding/source.js";
import { decodeText } from "./decode.js";

export const MOST_LINE_CHARACTERS = 1 << 20;

export class LineBatch {
  readonly count: number = 1;
  private split?: string[];

  constructor(
    /** The number of `lines[0]`, counted from 1. */
    readonly firstLine: number,
    /** The lines, joined by line feeds. */
    readonly text: string,
    /** Set on a last line that has no line end, and so may have been cut. It comes in a batch of its own. */
    readonly unended?: boolean,
  ) {
    for (let at = text.indexOf("\n"); at >= 0; at = text.indexOf("\n", at + 1)) this.count++;
  }

  get lines(): string[] {
    this.split ??= this.text.split("\n");
    return this.split;
  }
}

/** Lines without their ends, which may be LF, CRLF or CR. `warn` is that of `decodeText`. */
export async function* textLines(source: Source, warn?: (message: string) => void): AsyncGenerator<LineBatch> {
  let firstLine = 1;
  let rest = "";
  let afterReturn = false;
  for await (const decoded of decodeText(source, warn)) {
    const given: string = afterReturn && decoded.startsWith("\n") ? decoded.slice(1) : decoded;
    afterReturn = given.endsWith("\r");
    const text = given.includes("\r") ? given.replace(/\r\n?/g, "\n") : given;
    const [firstEnd, lastEnd] = [text.indexOf("\n"), text.lastIndexOf("\n")];
    // Decoded pieces are far shorter than the limit, so only a line that spans them can pass it.
    if (rest.length + (firstEnd < 0 ? text.length : firstEnd) > MOST_LINE_CHARACTERS) {
      throw errorAt(
        source.name,
        `line ${firstLine}`,
        "longer than the limit of 1 MiB; check that the file has line ends",
      );
    }
    if (lastEnd < 0) {
      rest += text;
      continue;
    }
    const batch = new LineBatch(firstLine, rest + text.slice(0, lastEnd));
    rest = text.slice(lastEnd + 1);
    firstLine += batch.count;
    yield batch;
  }
  // DOS programs end a file with Ctrl-Z.
  if (rest !== "" && rest !== "\x1a") yield new LineBatch(firstLine, rest, true);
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
