import { randomBytes } from "node:crypto";
import {
  accessSync,
  constants,
  existsSync,
  lstatSync,
  mkdirSync,
  readdirSync,
  readlinkSync,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
} from "node:fs";
import { open } from "node:fs/promises";
import { basename, dirname, join, resolve } from "node:path";
import { DataError } from "../common/errors.js";
import { type Content, writeBehind } from "./content.js";
import { fileError } from "./file-errors.js";

/** Files by name. A name with no content is one that an earlier result may have left, and is removed. */
export type Folder = Record<string, Content | undefined>;

const OPEN_DESCRIPTOR = /^\/(?:dev\/std(?:out|err)|(?:dev|proc\/self)\/fd\/\d+)$/;

/** Outputs that are still being written. A program that is interrupted removes them. */
export const unfinished = { paths: new Set<string>(), onChange: (): void => {} };

/** Writes a file whole or not at all: under another name, and then renamed. */
export async function writeFileWhole(path: string, content: Content): Promise<void> {
  if (path.endsWith("/")) throw new DataError(`${path}: is a folder, where a file is needed`);
  try {
    const status = statSync(path, { throwIfNoEntry: false });
    // A device, a pipe or a file that the shell holds open cannot be replaced.
    if (status && (!status.isFile() || OPEN_DESCRIPTOR.test(path))) return await writeContent(path, content, false);
    const target = linkTarget(path);
    await withUnfinished(dirname(target), basename(target), async (temporary) => {
      await writeContent(temporary, content, true, status?.mode);
      moveInto(temporary, target);
    });
  } catch (error) {
    throw fileError(path, error);
  }
}

/** Fails now, and not after the work, if `path` cannot become a folder. */
export function checkFolder(path: string): void {
  const existing = nearestExisting(path);
  if (!statSync(existing).isDirectory())
    throw new DataError(`${path}: ${existing} is a file, where a folder is needed`);
  try {
    accessSync(existing, constants.W_OK);
  } catch (error) {
    throw fileError(path, error);
  }
}

/** Writes all of the files or none. Other files in the folder stay as they are. */
export function writeFolderWhole(path: string, files: Folder): Promise<void> {
  return makeFolderWhole(path, async (write) => {
    for (const [name, content] of Object.entries(files)) await write(name, content);
  });
}

/** As `writeFolderWhole`, for files that `fill` makes one after another. */
export async function makeFolderWhole(
  path: string,
  fill: (write: (name: string, content: Content | undefined) => Promise<void>) => Promise<void>,
): Promise<void> {
  checkFolder(path);
  try {
    await withUnfinished(path, basename(resolve(path)), async (temporary) => {
      mkdirSync(temporary);
      const outdated: string[] = [];
      await fill(async (name, content) => {
        const earlier = statSync(join(path, name), { throwIfNoEntry: false });
        if (earlier?.isDirectory())
          throw new DataError(`${join(path, name)}: is a folder, where a file is to be written`);
        if (content) await writeContent(join(temporary, name), content, true, earlier?.mode);
        else outdated.push(name);
      });
      // Nothing below waits, so no signal handler can come between the renames.
      if (!existsSync(path)) return moveInto(temporary, path);
      for (const name of readdirSync(temporary)) renameSync(join(temporary, name), join(path, name));
      for (const name of outdated) rmSync(join(path, name), { force: true });
    });
  } catch (error) {
    throw fileError(path, error);
  }
}

/** `mode` is that of the file which this one will replace. */
async function writeContent(path: string, content: Content, durable: boolean, mode?: number): Promise<void> {
  const file = await open(path, "a");
  try {
    // Some file systems have no modes to keep.
    if (mode !== undefined) await file.chmod(mode & 0o777).catch(() => {});
    await writeBehind(content, (bytes) => file.writeFile(bytes));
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
  const temporary = join(nearestExisting(folder), `.${name.slice(0, 100)}.${randomBytes(4).toString("hex")}.part`);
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

/** Missing folders are made only now, so that a failure leaves none. */
function moveInto(temporary: string, path: string): void {
  mkdirSync(dirname(path), { recursive: true });
  renameSync(temporary, path);
}

function nearestExisting(path: string): string {
  return existsSync(path) ? path : nearestExisting(dirname(path));
}

/** Where a write to `path` lands, also through a link to a file that is not there yet. */
function linkTarget(path: string): string {
  if (!lstatSync(path, { throwIfNoEntry: false })?.isSymbolicLink()) return path;
  return linkTarget(resolve(realpathSync(dirname(path)), readlinkSync(path)));
}
