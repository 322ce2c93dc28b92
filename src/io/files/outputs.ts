import {
  accessSync,
  constants,
  copyFileSync,
  existsSync,
  lstatSync,
  mkdirSync,
  readlinkSync,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
} from "node:fs";
import { open } from "node:fs/promises";
import { basename, dirname, join, resolve } from "node:path";
import { codeOf, DataError } from "../../common/errors.js";
import { type Content, writeBehind } from "./content.js";
import { fileError } from "./errors.js";
import { removeAbandonedParts, withPart } from "./unfinished.js";

/** Files by name. A name with no content is one that an earlier result may have left, and is removed. */
export type Folder = Record<string, Content | undefined>;

/** Adds a file to a folder that is being made, or without content removes it. The name may be `subfolder/file`. */
export type WriteFile = (name: string, content: Content | undefined) => Promise<void>;

const OPEN_DESCRIPTOR = /^\/(?:dev\/std(?:out|err)|(?:dev|proc\/self)\/fd\/\d+)$/;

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

/** As `writeFolderWhole`, for files that `fill` makes one after another. Removals come first, and then the files in order. */
export async function makeFolderWhole<Result>(
  path: string,
  fill: (write: WriteFile) => Promise<Result>,
): Promise<Result> {
  checkFolder(path);
  try {
    return await withUnfinished(path, basename(resolve(path)), async (temporary) => {
      mkdirSync(temporary);
      const [written, outdated] = [new Set<string>(), new Set<string>()];
      const result = await fill(async (name, content) => {
        const earlier = statSync(join(path, name), { throwIfNoEntry: false });
        if (earlier?.isDirectory())
          throw new DataError(`${join(path, name)}: is a folder, where a file is to be written`);
        if (!content) {
          outdated.add(name);
          return;
        }
        const subfolder = dirname(name);
        if (!existsSync(join(temporary, subfolder))) mkdirSync(join(temporary, subfolder));
        // A new subfolder is moved whole, since making one could fail on a full disk when the rest has been replaced.
        written.add(subfolder === "." || existsSync(join(path, subfolder)) ? name : subfolder);
        await writeContent(join(temporary, name), content, true, earlier?.mode);
      });
      // Nothing below waits, so no signal handler can come between the renames.
      if (existsSync(path)) {
        for (const name of outdated) rmSync(join(path, name), { force: true });
        for (const name of written) moveInto(join(temporary, name), join(path, name));
      } else moveInto(temporary, path);
      return result;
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

/** An earlier part may lie one folder up, if `folder` did not exist then. */
function withUnfinished<Result>(
  folder: string,
  name: string,
  write: (temporary: string) => Promise<Result>,
): Promise<Result> {
  const existing = nearestExisting(folder);
  for (const place of [existing, join(existing, "..")]) removeAbandonedParts(place, name);
  return withPart(existing, name, write);
}

/** Missing folders are made only now, so that a failure leaves none. */
function moveInto(temporary: string, path: string): void {
  mkdirSync(dirname(path), { recursive: true });
  try {
    renameSync(temporary, path);
  } catch (error) {
    // A subfolder may be a link to another disk.
    if (codeOf(error) !== "EXDEV") throw error;
    copyFileSync(temporary, path);
  }
}

function nearestExisting(path: string): string {
  return existsSync(path) ? path : nearestExisting(dirname(path));
}

/** Where a write to `path` lands, also through a link to a file that is not there yet. */
function linkTarget(path: string): string {
  if (!lstatSync(path, { throwIfNoEntry: false })?.isSymbolicLink()) return path;
  return linkTarget(resolve(realpathSync(dirname(path)), readlinkSync(path)));
}
