import { closeSync, openSync, statSync } from "node:fs";
import { errorAt } from "../../common/errors.js";
import type { Source } from "../../formats/decoding/source.js";
import { isHdf5 } from "../../formats/netcdf/hdf5.js";
import { DAMAGED, isClassicNetcdf } from "../../formats/netcdf/header.js";
import { openNetcdf4 } from "../../formats/netcdf/netcdf4.js";
import type { RandomAccess } from "../../formats/netcdf/random-access.js";
import { type NetcdfFile, type OpenNetcdf, openNetcdf } from "../../formats/netcdf/read.js";
import { readExactly, ScratchFile } from "../spill/scratch.js";
import { fileError } from "./errors.js";

const BLOCK_BYTES = 16 * 1024;
const MOST_BLOCKS = 64;

type OpenBytes = RandomAccess & { close(): void };

/** Whether a file that starts with these bytes is netCDF, classic or not. */
export function isNetcdf(head: Uint8Array): boolean {
  return isClassicNetcdf(head) || isHdf5(head);
}

/** Opens classic netCDF or netCDF-4 for as long as `use` runs. */
export async function withNetcdf<T>(source: Source, use: (file: NetcdfFile) => Promise<T> | T): Promise<T> {
  const file = await openNetcdfSource(source);
  try {
    return await use(file);
  } finally {
    file.close();
  }
}

/** Uses up the source. The caller closes the file. */
export async function openNetcdfSource(source: Source): Promise<OpenNetcdf> {
  const bytes = await openRandomAccess(source);
  try {
    const head = bytes.read(0, Math.min(8, bytes.size));
    if (!isNetcdf(head)) throw errorAt(source.name, "byte 0", "is not a netCDF file");
    if (isClassicNetcdf(head)) return { ...openNetcdf(bytes), close: bytes.close };
    const file = await openNetcdf4(bytes);
    const close = (): void => {
      bytes.close();
      file.close();
    };
    return { ...file, close };
  } catch (error) {
    bytes.close();
    throw error;
  }
}

/** Uses up the source. Gzip and pipes are copied to temporary space. The caller closes the bytes. */
export async function openRandomAccess(source: Source): Promise<OpenBytes> {
  return (await inPlace(source)) ?? spilled(source);
}

/** Undefined unless the source is a plain file: a pipe has a path too. */
async function inPlace({ name, path, chunks }: Source): Promise<OpenBytes | undefined> {
  if (path === undefined) return undefined;
  const attempt = <T>(call: () => T): T => {
    try {
      return call();
    } catch (error) {
      throw fileError(name, error);
    }
  };
  const status = attempt(() => statSync(path));
  if (!status.isFile()) return undefined;
  await chunks[Symbol.asyncIterator]().return?.();
  const descriptor = attempt(() => openSync(path, "r"));
  const readAt = inBlocks((offset, length) => attempt(() => readExactly(descriptor, offset, length)));
  return {
    name,
    size: status.size,
    read(offset, length) {
      const bytes = readAt(offset, length);
      if (bytes.length < length) throw errorAt(name, `byte ${offset + bytes.length}`, DAMAGED);
      return bytes;
    },
    close: () => closeSync(descriptor),
  };
}

/** HDF5 reads its metadata in hundreds of small pieces that lie close together, and a system call for each is slow. */
function inBlocks(read: (offset: number, length: number) => Buffer): typeof read {
  const blocks = new Map<number, Buffer>();
  return (offset, length) => {
    const start = offset - (offset % BLOCK_BYTES);
    if (offset + length > start + BLOCK_BYTES) return read(offset, length);
    if (blocks.size > MOST_BLOCKS) blocks.clear();
    const block = blocks.get(start) ?? read(start, BLOCK_BYTES);
    blocks.set(start, block);
    return block.subarray(offset - start, offset - start + length);
  };
}

async function spilled({ name, chunks }: Source): Promise<OpenBytes> {
  const scratch = new ScratchFile();
  try {
    for await (const chunk of chunks) scratch.append(chunk);
  } catch (error) {
    scratch.close();
    throw error;
  }
  return {
    name,
    size: scratch.size,
    read: (offset, length) => scratch.read(offset, length),
    close: () => scratch.close(),
  };
}
