/* The header and the text of the dBASE table that holds a shapefile's attributes. */
import { isUtf8 } from "node:buffer";
import { errorAt } from "../../common/errors.js";
import { codePageDecoder, guessedEncodingWarning, type TextOfBytes, windows1252 } from "../text/code-pages.js";

/** The header is one block of this size, and one more for each field. */
const BLOCK_BYTES = 32;
const HEADER_END = 0x0d;
const LANGUAGE_BYTE = 29;

/** A record's first byte is one of these. */
export const [LIVE, DELETED] = [0x20, 0x2a];

/** The header's codes for languages, by their code page. The code 87 means the page of whichever machine wrote it. */
const LANGUAGES: Record<number, number[]> = {
  437: [1, 11, 13, 15, 17, 21, 24, 25, 27],
  737: [106, 134],
  850: [2, 10, 14, 16, 18, 20, 22, 26, 29, 37, 55],
  852: [31, 34, 35, 64, 100, 135],
  857: [107, 136],
  860: [36],
  861: [103],
  863: [28, 108],
  865: [8, 23, 102],
  866: [38, 101],
  874: [80, 124],
  932: [19, 123],
  936: [77, 122],
  949: [78, 121],
  950: [79, 120],
  1250: [200],
  1251: [201],
  1252: [3, 88, 89],
  1253: [203],
  1254: [202],
  1255: [125],
  1256: [126],
  1257: [204],
  10000: [4],
  10007: [150],
};

export interface DbaseLayout {
  names: string[];
  /** The letter of each field's type, such as `C` for text. */
  types: string[];
  headerBytes: number;
  recordBytes: number;
  recordCount: number;
  /** The trimmed fields of the record that starts at `offset`. */
  cellsAt(bytes: Buffer, offset: number): string[];
}

/** `head` is the whole file or its start. `statedEncoding` is the text of the .cpg, if there is one. */
export function readDbaseLayout(
  file: string,
  head: Buffer,
  warn: (message: string) => void,
  statedEncoding = "",
): DbaseLayout {
  if (head.length < BLOCK_BYTES || head.length < head.readUInt16LE(8))
    throw errorAt(file, `byte ${head.length}`, "the header is cut short; fetch the file again");
  const [recordCount, headerBytes, recordBytes] = [head.readUInt32LE(4), head.readUInt16LE(8), head.readUInt16LE(10)];
  const guess: TextOfBytes = (bytes) => {
    warn(
      guessedEncodingWarning(file, "write the shapefile again with ogr2ogr -oo ENCODING=ITS_OWN -lco ENCODING=UTF-8"),
    );
    return windows1252(bytes);
  };
  const decode = codePageDecoder(statedEncoding) ?? unstatedDecoder(head, head.subarray(headerBytes), guess);
  const textOf = (bytes: Buffer, start: number, end: number): string => {
    const latin1 = bytes.toString("latin1", start, end);
    return /[\x80-\xff]/.test(latin1) ? decode(bytes.subarray(start, end)) : latin1;
  };
  const [names, types]: string[][] = [[], []];
  const starts = [1];
  for (let at = BLOCK_BYTES; at + BLOCK_BYTES < headerBytes && head[at] !== HEADER_END; at += BLOCK_BYTES) {
    starts.push(starts[names.length] + head[at + 16]);
    names.push(textOf(head, at, at + 11).split("\0")[0]);
    types.push(String.fromCharCode(head[at + 11]));
  }
  if (starts[names.length] !== recordBytes)
    throw errorAt(file, "header", `the fields do not fill a record of ${recordBytes} bytes; fetch the file again`);
  const cellsAt = (bytes: Buffer, offset: number): string[] =>
    names.map((_, field) =>
      textOf(bytes, offset + starts[field], offset + starts[field + 1])
        .replaceAll("\0", "")
        .trim(),
    );
  return { names, types, headerBytes, recordBytes, recordCount, cellsAt };
}

/** Many programs write UTF-8 whatever language the header names, so valid UTF-8 comes first. */
function unstatedDecoder(head: Buffer, records: Buffer, guess: TextOfBytes): TextOfBytes {
  const [page] = Object.entries(LANGUAGES).find(([, codes]) => codes.includes(head[LANGUAGE_BYTE])) ?? [];
  const ofLanguage = page === undefined ? undefined : codePageDecoder(page);
  // One short name may be valid UTF-8 by chance, where all the records are not.
  if (ofLanguage && !isUtf8(records.subarray(0, records.findLastIndex((byte) => byte < 0x80) + 1))) return ofLanguage;
  return (bytes) => (isUtf8(bytes) ? Buffer.from(bytes).toString() : (ofLanguage ?? guess)(bytes));
}
