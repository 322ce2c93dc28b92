import type { GeoTIFFImage } from "geotiff";
import { DataError, errorAt, messageOf } from "../../common/errors.js";
import type { RandomAccess } from "../netcdf/random-access.js";
import { DAMAGED, type GridFile, type Window } from "./grid-file.js";
import { decompressor, REWRITE, undoPredictor } from "./tiff-compression.js";

/* The geotiff package reads pixels only through promises, and a surface must answer at once. */

const MOST_BLOCK_BYTES = 128 * 2 ** 20;

type ValueReader = (view: DataView, index: number, littleEndian: boolean) => number;

/** By TIFF's sample format (1 unsigned, 2 signed, 3 real) and bits. */
const VALUE_READERS: Record<string, ValueReader> = {
  "1/1": (view, index) => (view.getUint8(index >> 3) >> (7 - (index & 7))) & 1,
  "1/8": (view, index) => view.getUint8(index),
  "2/8": (view, index) => view.getInt8(index),
  "1/16": (view, index, little) => view.getUint16(2 * index, little),
  "2/16": (view, index, little) => view.getInt16(2 * index, little),
  "1/32": (view, index, little) => view.getUint32(4 * index, little),
  "2/32": (view, index, little) => view.getInt32(4 * index, little),
  "3/32": (view, index, little) => view.getFloat32(4 * index, little),
  "3/64": (view, index, little) => view.getFloat64(8 * index, little),
};

/** Reads windows of one band as stored, top row first, with NaN for no data. */
export async function tiffPixels(
  file: RandomAccess,
  image: GeoTIFFImage,
  sample: number,
): Promise<Pick<GridFile, "block" | "read">> {
  const { fileDirectory: tags, littleEndian } = image;
  const [format, bits] = [image.getSampleFormat(sample), image.getBitsPerSample(sample)];
  const readValue = VALUE_READERS[`${format}/${bits}`];
  if (!readValue)
    throw errorAt(file.name, "header", `${bits}-bit values of this kind are not read; ${REWRITE} -ot Float32`);
  const statedNoData = image.getGDALNoData() ?? Number.NaN;
  const noData = format === 3 && bits === 32 ? Math.fround(statedNoData) : statedNoData;

  const block = { columns: image.getTileWidth(), rows: image.getTileHeight() };
  const [across, down] = [Math.ceil(image.getWidth() / block.columns), Math.ceil(image.getHeight() / block.rows)];
  const [stride, bandOffset, firstBlock] =
    image.planarConfiguration === 1 ? [image.getSamplesPerPixel(), sample, 0] : [1, 0, sample * across * down];
  const rowBytes = Math.ceil((block.columns * stride * bits) / 8);
  const { offsets, sizes } = await blockExtents(file, image, firstBlock + across * down);
  const decompress = await decompressor(file.name, tags.getValue("Compression") ?? 1);
  if (decompress && rowBytes * block.rows > MOST_BLOCK_BYTES) {
    throw errorAt(file.name, "header", `it is compressed in blocks of over 128 MiB; ${REWRITE}`);
  }
  const coding = {
    predictor: Number((await tags.loadValue("Predictor")) ?? 1),
    valueBytes: bits / 8,
    stride,
    littleEndian,
  };

  /** Gives the block's rows by number. */
  function openBlock(index: number, rows: number): (row: number) => Uint8Array {
    const bytes = decompress?.(file.read(offsets[index], sizes[index]), rowBytes * block.rows);
    if ((bytes?.length ?? sizes[index]) < rows * rowBytes) throw new Error("it has too few bytes");
    if (!bytes) return (row) => file.read(offsets[index] + row * rowBytes, rowBytes);
    return (row) => undoPredictor(bytes.subarray(row * rowBytes, (row + 1) * rowBytes), coding);
  }

  function copyBlock(values: Float64Array, window: Window, left: number, top: number): void {
    const index = firstBlock + (top / block.rows) * across + left / block.columns;
    const [start, end] = [
      Math.max(left, window.column),
      Math.min(left + block.columns, window.column + window.columns),
    ];
    try {
      // A sparse file leaves out the blocks that are all no data, or all zero if it has no such value.
      const rowAt = sizes[index] > 0 ? openBlock(index, Math.min(block.rows, image.getHeight() - top)) : undefined;
      for (let row = Math.max(top, window.row); row < Math.min(top + block.rows, window.row + window.rows); row++) {
        const origin = (row - window.row) * window.columns - window.column;
        if (!rowAt) {
          values.fill(image.getGDALNoData() === null ? 0 : Number.NaN, origin + start, origin + end);
          continue;
        }
        const bytes = rowAt(row - top);
        const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
        for (let column = start; column < end; column++) {
          const value = readValue(view, (column - left) * stride + bandOffset, littleEndian);
          // Huge reals also mean no data. The file often states that value with too few digits for it to match.
          values[origin + column] = value === noData || Math.abs(value) > 1e30 ? Number.NaN : value;
        }
      }
    } catch (error) {
      if (error instanceof DataError) throw error;
      throw errorAt(file.name, `block ${index + 1}`, `${messageOf(error)}; ${DAMAGED}`);
    }
  }

  function read(window: Window): Float64Array {
    const values = new Float64Array(window.columns * window.rows);
    const firstLeft = window.column - (window.column % block.columns);
    for (let top = window.row - (window.row % block.rows); top < window.row + window.rows; top += block.rows) {
      for (let left = firstLeft; left < window.column + window.columns; left += block.columns)
        copyBlock(values, window, left, top);
    }
    return values;
  }
  return { block, read };
}

/** The offset and size of each block. All are checked now, so that a cut file fails whichever part of it is wanted. */
async function blockExtents(file: RandomAccess, image: GeoTIFFImage, needed: number) {
  const kind = image.isTiled ? "Tile" : "Strip";
  const offsets = Array.from((await image.fileDirectory.loadValue(`${kind}Offsets`)) ?? [], Number);
  const sizes = Array.from((await image.fileDirectory.loadValue(`${kind}ByteCounts`)) ?? [], Number);
  if (!(needed >= 1 && offsets.length >= needed && sizes.length === offsets.length)) {
    throw new Error("the list of its blocks is incomplete");
  }
  const cut = offsets.findIndex((offset, index) => !(offset >= 0 && offset + sizes[index] <= file.size));
  if (cut < 0) return { offsets, sizes };
  const cause = `its data end at byte ${offsets[cut] + sizes[cut]}, and the file at ${file.size}; ${DAMAGED}`;
  throw errorAt(file.name, `block ${cut + 1}`, cause);
}
