import { randomBytes } from "node:crypto";
import { existsSync, mkdirSync, readdirSync, renameSync, rmSync, statSync } from "node:fs";
import { open, realpath, stat } from "node:fs/promises";
import { basename, dirname, join, resolve } from "node:path";
import { DataError } from "../model/errors.js";
import { fileError } from "./inputs.js";

export type Chunk = Uint8Array | string;
export type Content = AsyncIterable<Chunk> | Iterable<Chunk>;

/** Files by name. A name with no content is one that an earlier result may have left, and is removed. */
export type Folder = Record<string, Content | undefined>;

const WRITE_BYTES = 64 * 1024;

/** Outputs that are still being written. A program that is interrupted removes them. */
export const unfinished = { paths: new Set<string>(), onChange: (): void => {} };

/** Writes a file whole or not at all: under another name, and then renamed. */
export async function writeFileWhole(path: string, content: Content): Promise<void> {
  try {
    const status = await stat(path).catch(() => undefined);
    // A device or a pipe cannot be replaced.
    if (status && !status.isFile()) return await writeContent(path, content, false);
    const target = status ? await realpath(path) : path;
    mkdirSync(dirname(target), { recursive: true });
    await withUnfinished(dirname(target), basename(target), async (temporary) => {
      await writeContent(temporary, content, true);
      renameSync(temporary, target);
    });
  } catch (error) {
    throw fileError(path, error);
  }
}

/** Fails now, and not after the work, if `path` cannot become a folder. */
export function checkFolder(path: string): void {
  let existing = resolve(path);
  while (!existsSync(existing)) existing = dirname(existing);
  if (!statSync(existing).isDirectory())
    throw new DataError(`${path}: ${existing} is a file, where a folder is needed`);
}

/** Writes all of the files or none. Other files in the folder stay as they are. */
export async function writeFolderWhole(path: string, files: Folder): Promise<void> {
  checkFolder(path);
  const exists = existsSync(path);
  try {
    const parent = exists ? path : dirname(resolve(path));
    mkdirSync(parent, { recursive: true });
    await withUnfinished(parent, basename(resolve(path)), async (temporary) => {
      mkdirSync(temporary);
      for (const [name, content] of Object.entries(files)) {
        if (statSync(join(path, name), { throwIfNoEntry: false })?.isDirectory()) {
          throw new DataError(`${join(path, name)}: is a folder, where a file is to be written`);
        }
        if (content) await writeContent(join(temporary, name), content, true);
      }
      // Nothing below waits, so no signal handler can come between the renames.
      if (!existsSync(path)) return renameSync(temporary, path);
      for (const name of readdirSync(temporary)) renameSync(join(temporary, name), join(path, name));
      for (const [name, content] of Object.entries(files)) if (!content) rmSync(join(path, name), { force: true });
    });
  } catch (error) {
    throw fileError(path, error);
  }
}

/** Small chunks joined, since each write costs a system call. */
export async function* coalesced(content: Content): AsyncGenerator<Uint8Array> {
  let held: Uint8Array[] = [];
  let size = 0;
  for await (const chunk of content) {
    const bytes = typeof chunk === "string" ? Buffer.from(chunk) : chunk;
    held.push(bytes);
    size += bytes.length;
    if (size < WRITE_BYTES) continue;
    yield held.length === 1 ? bytes : Buffer.concat(held, size);
    [held, size] = [[], 0];
  }
  if (size > 0) yield Buffer.concat(held, size);
}

async function writeContent(path: string, content: Content, durable: boolean): Promise<void> {
  const file = await open(path, "w");
  try {
    for await (const bytes of coalesced(content)) await file.writeFile(bytes);
    if (durable) await file.datasync();
  } finally {
    await file.close();
  }
}

async function withUnfinished(
  folder: string,
  name: string,
  write: (temporary: string) => Promise<void>,
): Promise<void> {
  const temporary = join(folder, `.${name.slice(0, 100)}.${randomBytes(4).toString("hex")}.part`);
  unfinished.paths.add(temporary);
  unfinished.onChange();
  try {
    await write(temporary);
  } finally {
    rmSync(temporary, { recursive: true, force: true });
    unfinished.paths.delete(temporary);
    unfinished.onChange();
  }
}
