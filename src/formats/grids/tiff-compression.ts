import { inflateSync } from "node:zlib";
import { errorAt } from "../../common/errors.js";

export const REWRITE = "rewrite it with gdal_translate -co TILED=YES -co COMPRESS=DEFLATE";

const METHODS = { none: 1, lzw: 5, deflate: 8, oldDeflate: 32946, packBits: 32773, zstd: 50000 };

type Decompress = (bytes: Uint8Array, mostBytes: number) => Uint8Array;

/** Undefined for a file that is not compressed. */
export async function decompressor(name: string, method: number): Promise<Decompress | undefined> {
  if (method === METHODS.none) return undefined;
  if (method === METHODS.lzw) return expandLzw;
  if (method === METHODS.deflate || method === METHODS.oldDeflate) {
    return (bytes, mostBytes) => inflateSync(bytes, { maxOutputLength: mostBytes });
  }
  if (method === METHODS.zstd) {
    // The geotiff package sets no bound on the output, and never ends on a damaged block.
    const zstd = new (await import("zstddec")).ZSTDDecoder();
    await zstd.init();
    return (bytes, mostBytes) => zstd.decode(bytes, mostBytes);
  }
  if (method !== METHODS.packBits)
    throw errorAt(name, "header", `compression method ${method} is not read; ${REWRITE}`);
  const { getDecoder } = await import("geotiff");
  // This decoder answers at once, and uses none of the parameters.
  const decoder = await getDecoder(method, {} as Parameters<typeof getDecoder>[1]);
  return (bytes) => new Uint8Array(decoder.decodeBlock(new Uint8Array(bytes).buffer) as ArrayBuffer);
}

interface Coding {
  /** 1 none, 2 differences of values, 3 differences of the bytes of reals. */
  predictor: number;
  valueBytes: number;
  /** Values in a pixel. */
  stride: number;
  littleEndian: boolean;
}

/** One row as plain values in the file's byte order. The given row is overwritten. */
export function undoPredictor(row: Uint8Array, { predictor, valueBytes, stride, littleEndian }: Coding): Uint8Array {
  if (predictor === 1) return row;
  if (predictor === 2) {
    for (let start = stride * valueBytes; start < row.length; start += valueBytes) {
      for (let byte = 0, carry = 0; byte < valueBytes; byte++, carry >>= 8) {
        const index = start + (littleEndian ? byte : valueBytes - 1 - byte);
        carry += row[index] + row[index - stride * valueBytes];
        row[index] = carry;
      }
    }
    return row;
  }
  if (predictor !== 3) throw new Error(`predictor ${predictor} is not known`);
  for (let index = stride; index < row.length; index++) row[index] += row[index - stride];
  // The row holds the highest byte of every value, then the next.
  const plain = new Uint8Array(row.length);
  const count = row.length / valueBytes;
  for (let byte = 0; byte < valueBytes; byte++) {
    const place = littleEndian ? valueBytes - 1 - byte : byte;
    for (let value = 0; value < count; value++) plain[value * valueBytes + place] = row[byte * count + value];
  }
  return plain;
}

const CLEAR = 256;
const END = 257;
const MOST_CODES = 4096;

/** The package's own decoder takes codes that are not in its table, and can then loop until memory runs out. */
function expandLzw(bytes: Uint8Array, mostBytes: number): Uint8Array {
  const output = new Uint8Array(mostBytes);
  // A code stands for a stretch of the output so far, which ends on the first byte of the stretch after it.
  const starts = new Int32Array(MOST_CODES + 1);
  let [filled, next, width] = [0, END + 1, 9];
  for (let bit = 0; bit + width <= 8 * bytes.length && filled < mostBytes; ) {
    const at = bit >> 3;
    const code =
      (((bytes[at] << 16) | (bytes[at + 1] << 8) | bytes[at + 2]) >> (24 - width - (bit & 7))) & ((1 << width) - 1);
    bit += width;
    if (code === END) break;
    if (code === CLEAR) {
      [next, width] = [END + 1, 9];
      continue;
    }
    if (code >= next) throw new Error("its LZW data are invalid");
    if (next <= MOST_CODES) starts[next++] = filled;
    if (code < CLEAR) output[filled++] = code;
    else for (let from = starts[code]; from <= starts[code + 1]; from++) output[filled++] = output[from];
    if (next === 1 << width && width < 12) width++;
  }
  return output.subarray(0, filled);
}
