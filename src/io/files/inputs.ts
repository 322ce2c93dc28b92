import { closeSync, createReadStream, openSync, statSync } from "node:fs";
import { open, readdir, realpath } from "node:fs/promises";
import { join } from "node:path";
import { pipeline, Readable } from "node:stream";
import { createGunzip } from "node:zlib";
import { codeOf, DataError, messageOf } from "../../common/errors.js";
import { compareText } from "../../common/text-order.js";
import { peek, type Source } from "../../formats/decoding/source.js";
import { MANIFEST_NAME, SEGMENTS_NAME } from "../../formats/store/manifest.js";
import { reasonsToPassOver } from "../passes/product-files.js";
import { readExactly } from "../spill/scratch.js";
import { fileError, withFileErrors } from "./errors.js";

const CHUNK_BYTES = 256 * 1024;

/** Enough to tell a format. Of a netCDF file, no more is read in order. */
export const HEAD_BYTES = 64 * 1024;

/** One thing to read. Files found in a folder may turn out not to be data; files named by the user may not. */
export interface Input {
  path: string;
  foundInFolder: boolean;
  /** A folder that is read as one input. */
  isStore?: boolean;
  /** Why the file is only counted, and not opened. */
  passedOver?: string;
}

/** The files under `paths`, folders searched recursively in name order. `-` stands for stdin, as does no path. */
export async function listInputs(paths: readonly string[]): Promise<Input[]> {
  const inputs: Input[] = [];
  const visited = new Set<string>();
  async function visit(path: string, foundInFolder: boolean): Promise<void> {
    const status = withFileErrors(path, () => statSync(path));
    if (!status.isDirectory()) {
      if (status.isFile() || !foundInFolder) inputs.push({ path, foundInFolder });
      return;
    }
    // A link may lead back to a folder above it.
    const real = await realpath(path);
    if (visited.has(real)) return;
    visited.add(real);
    const entries = await readdir(path, { withFileTypes: true }).catch((error) => {
      throw fileError(path, error);
    });
    if (entries.some(({ name }) => name === MANIFEST_NAME || name === SEGMENTS_NAME)) {
      inputs.push({ path, foundInFolder, isStore: true });
      return;
    }
    // Joining tidies the whole path, which is slow to do for each of a million names.
    const prefix = join(path, "_").slice(0, -1);
    for (const entry of entries.sort((one, other) => compareText(one.name, other.name))) {
      if (entry.name.startsWith(".")) continue;
      if (entry.isFile()) inputs.push({ path: prefix + entry.name, foundInFolder: true });
      else await visit(prefix + entry.name, true);
    }
  }
  for (const path of paths.length > 0 ? paths : ["-"]) {
    if (path === "-") inputs.push({ path, foundInFolder: false });
    else await visit(path, false);
  }
  const reasons = reasonsToPassOver(inputs);
  return inputs.map((input, index) => (reasons[index] ? { ...input, passedOver: reasons[index] } : input));
}

/** A file, or stdin for `-`, gunzipped if it needs to be. */
export async function openFile(path: string): Promise<Source> {
  if (path === "-") return openBytes("stdin", process.stdin);
  // A read that waits on a pipe could not be given up.
  if (fileSize(path) === undefined)
    return openBytes(path, createReadStream(path, { highWaterMark: CHUNK_BYTES }), path);
  return openBytes(path, fileChunks(path), path);
}

/** Undefined for all but a plain file. */
export function fileSize(path: string): number | undefined {
  try {
    const status = path === "-" ? undefined : statSync(path);
    return status?.isFile() ? status.size : undefined;
  } catch {
    // Opening it will say what is wrong.
    return undefined;
  }
}

/** The head is read without a hand-over to another thread, which for a small file would cost more than all else. */
async function* fileChunks(path: string): AsyncGenerator<Buffer> {
  const descriptor = openSync(path, "r");
  let head: Buffer;
  try {
    head = readExactly(descriptor, 0, HEAD_BYTES);
  } finally {
    closeSync(descriptor);
  }
  if (head.length > 0) yield head;
  if (head.length === HEAD_BYTES) yield* laterChunks(path, HEAD_BYTES);
}

/** The next chunk is read while this one is used. */
async function* laterChunks(path: string, start: number): AsyncGenerator<Buffer> {
  const file = await open(path);
  let position = start;
  const read = async (): Promise<Buffer> => {
    const { buffer, bytesRead } = await file.read(Buffer.allocUnsafe(CHUNK_BYTES), 0, CHUNK_BYTES, position);
    position += bytesRead;
    return buffer.subarray(0, bytesRead);
  };
  let ahead = read();
  try {
    for (let chunk = await ahead; chunk.length > 0; chunk = await ahead) {
      ahead = read();
      ahead.catch(() => {});
      yield chunk;
    }
  } finally {
    await file.close();
  }
}

/** Any stream of bytes as a source, gunzipped if it needs to be. */
export async function openBytes(
  name: string,
  bytes: AsyncIterable<Uint8Array | string>,
  path?: string,
): Promise<Source> {
  const { head, source } = await peek({ name, path, chunks: namedChunks(name, bytes) }, 3);
  if (head[0] !== 0x1f || head[1] !== 0x8b || head[2] !== 8) return source;
  const gunzip = createGunzip({ chunkSize: CHUNK_BYTES });
  // A failure destroys the gunzip stream with the error, and so reaches its reader.
  pipeline(Readable.from(source.chunks, { objectMode: false }), gunzip, () => {});
  return { name, chunks: namedChunks(name, gunzip) };
}

async function* namedChunks(name: string, bytes: AsyncIterable<Uint8Array | string>): AsyncGenerator<Buffer> {
  let offset = 0;
  try {
    for await (const chunk of bytes) {
      offset += chunk.length;
      yield typeof chunk === "string" ? Buffer.from(chunk) : Buffer.from(chunk.buffer, chunk.byteOffset, chunk.length);
    }
  } catch (error) {
    if (!codeOf(error)?.startsWith("Z_")) throw fileError(name, error);
    throw new DataError(
      `${name}: after ${offset} unpacked bytes: the gzip data is cut or damaged (${messageOf(error)})`,
    );
  }
}
