import { isUtf8 } from "node:buffer";
import { peek, type Source } from "../decoding/source.js";
import { guessedEncodingWarning, windows1252 } from "./code-pages.js";

type Encoding = "utf-8" | "utf-16le" | "utf-16be";

const SNIFFED_BYTES = 512;
const MOST_BYTES_AT_ONCE = 1 << 16;

/**
 * The text of a source, without its byte-order mark: UTF-8, or UTF-16 with or without a mark.
 * A byte that is not UTF-8 is read as Windows-1252, and `warn` hears of it.
 */
export async function* decodeText(source: Source, warn?: (message: string) => void): AsyncGenerator<string> {
  const { head, source: whole } = await peek(source, SNIFFED_BYTES);
  const encoding = encodingOf(head);
  const decoder =
    encoding === "utf-8" ? lenientUtf8(() => warn?.(guessedEncodingWarning(source.name))) : utf16(encoding);
  let atStart = true;
  for await (const chunk of whole.chunks) {
    for (let start = 0; start < chunk.length; start += MOST_BYTES_AT_ONCE) {
      const text = decoder(chunk.subarray(start, start + MOST_BYTES_AT_ONCE), false);
      if (text === "") continue;
      yield atStart ? text.replace(/^\uFEFF/, "") : text;
      atStart = false;
    }
  }
  const rest = decoder(Buffer.alloc(0), true);
  if (rest !== "") yield rest;
}

/** Whether the first bytes of an input are text that `decodeText` reads. A stray control character is allowed. */
export function looksLikeText(head: Buffer): boolean {
  const encoding = encodingOf(head.subarray(0, SNIFFED_BYTES));
  const text = encoding === "utf-8" ? head.toString("latin1") : utf16(encoding)(head, false);
  const controls = text.match(/[^\t-\r -\uFFFF]/g)?.length ?? 0;
  return head.length > 0 && controls <= text.length / 50;
}

function encodingOf(head: Buffer): Encoding {
  if (head[0] === 0xff && head[1] === 0xfe) return "utf-16le";
  if (head[0] === 0xfe && head[1] === 0xff) return "utf-16be";
  // Without a mark: most characters of a table are ASCII, whose high byte is zero.
  const pairs = head.length >> 1;
  let [little, big] = [0, 0];
  for (let pair = 0; pair < pairs; pair++) {
    const [first, second] = [head[2 * pair], head[2 * pair + 1]];
    if (first !== 0 && second === 0) little++;
    if (first === 0 && second !== 0) big++;
  }
  if (little > 0.6 * pairs) return "utf-16le";
  return big > 0.6 * pairs ? "utf-16be" : "utf-8";
}

type Decoder = (bytes: Buffer, last: boolean) => string;

function utf16(encoding: Encoding): Decoder {
  const decoder = new TextDecoder(encoding, { ignoreBOM: true });
  return (bytes, last) => decoder.decode(bytes, { stream: !last });
}

const SEQUENCE_OR_BYTE = /[\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}|[\xf0-\xf4][\x80-\xbf]{3}|[\x80-\xff]/g;

/** Decides sequence by sequence, so that the result does not depend on where the chunks are cut. */
function lenientUtf8(onOtherByte: () => void): Decoder {
  let held = Buffer.alloc(0);
  return (chunk, last) => {
    const bytes = held.length > 0 ? Buffer.concat([held, chunk]) : chunk;
    const ready = bytes.subarray(0, last ? bytes.length : lastSequenceStart(bytes));
    held = Buffer.from(bytes.subarray(ready.length));
    if (isUtf8(ready)) return ready.toString("utf8");
    onOtherByte();
    return ready.toString("latin1").replace(SEQUENCE_OR_BYTE, (found) => {
      const sequence = Buffer.from(found, "latin1");
      return isUtf8(sequence) ? sequence.toString("utf8") : windows1252(sequence);
    });
  };
}

/** Where a sequence starts that the next chunk may continue, or else the length. */
function lastSequenceStart(bytes: Buffer): number {
  for (let index = bytes.length - 1; index >= Math.max(0, bytes.length - 3) && bytes[index] >= 0x80; index--) {
    if (bytes[index] >= 0xc0) return index;
  }
  return bytes.length;
}
