/* JSON that is read whole. */
import { DataError, messageOf } from "../../common/errors.js";
import type { Source } from "../decoding/source.js";
import { decodeText } from "./decode.js";

const MOST_CHARACTERS = 64 * 2 ** 20;
const STRING_OR_BRACE = /"[^"\\]*(?:\\.[^"\\]*)*"?|[{}]/g;

export type Warn = (message: string) => void;

/**
 * The outermost objects of a source, whether they stand alone, in a list, or one after another as `cat` leaves them.
 * `remedy` is for a text that is over the limit, and `warn` is that of `decodeText`.
 */
export function readJsonObjects(source: Source, remedy: string, warn?: Warn): Promise<Record<string, unknown>[]> {
  return parseWhole(source, remedy, warn, (text) => objectTexts(text).map((object) => membersOf(JSON.parse(object))));
}

/** The one value of a source. */
export function readJson(source: Source, remedy: string, warn?: Warn): Promise<unknown> {
  return parseWhole(source, remedy, warn, JSON.parse);
}

async function parseWhole<Value>(
  source: Source,
  remedy: string,
  warn: Warn | undefined,
  parse: (text: string) => Value,
): Promise<Value> {
  let [text, isUnicode] = ["", true];
  const noteCodePage: Warn = (message) => {
    isUnicode = false;
    warn?.(message);
  };
  for await (const piece of decodeText(source, noteCodePage)) {
    text += piece;
    if (text.length > MOST_CHARACTERS)
      throw new DataError(`${source.name}: is over 64 MiB, which is the limit; ${remedy}`);
  }
  if (text === "") throw new DataError(`${source.name}: is empty; check what wrote it`);
  try {
    // DOS editors end a file with Ctrl-Z.
    return parse(text.replaceAll("\x1a", "").trim());
  } catch (error) {
    // The second byte of a Chinese or Japanese character may be a backslash.
    if (!isUnicode) throw new DataError(`${source.name}: is not UTF-8, and not valid JSON as it is; save as UTF-8`);
    const cause = messageOf(error).replace(/\p{Cc}+/gu, " ");
    throw new DataError(`${source.name}: is cut short or is not valid JSON (${cause})`);
  }
}

/** Whatever else the text holds is given too, so that the parser refuses it. */
function objectTexts(text: string): string[] {
  const texts: string[] = [];
  let [depth, start, end] = [0, 0, 0];
  for (const { 0: token, index } of text.matchAll(STRING_OR_BRACE)) {
    if (token === "{" && depth++ === 0) start = /^[\s,[\]]*$/.test(text.slice(end, index)) ? index : end;
    if (token === "}") depth--;
    if (token !== "}" || depth !== 0) continue;
    end = index + 1;
    texts.push(text.slice(start, end));
  }
  return /[^\s,\]]/.test(text.slice(end)) ? [...texts, text.slice(end)] : texts;
}

/** The members of an object, and none for any other value. */
export function membersOf(value: unknown): Record<string, unknown> {
  return typeof value === "object" ? { ...value } : {};
}
