/* An output is written under a hidden name, as a part, and takes its own name once it is whole. */
import { randomBytes } from "node:crypto";
import { lstatSync, readdirSync, renameSync, rmSync } from "node:fs";
import { join } from "node:path";
import { quietly } from "../../common/errors.js";
import { isRunning, processMark } from "./processes.js";

/** The output's name, the mark of its writer, which releases up to 0.3.0 left out, and a nonce. */
const PART = /^\.(.*?)(?:\.(\d+-\d+-\d+))?\.[0-9a-f]{8}\.part$/s;

/** Keeps a part's name within 255 bytes in any script. */
const MOST_NAME_LETTERS = 48;

/** A part whose writer cannot be looked up, as on another host, counts as abandoned after this long without a change. */
const SILENCE_MILLISECONDS = 3_600_000;

/** Outputs that are still being written. A program that is interrupted removes them. */
export const unfinished = { paths: new Set<string>(), onChange: (): void => {} };

/** Gives `write` a path in `folder` for the output `name`, and removes whatever is there afterwards. */
export async function withPart<Result>(
  folder: string,
  name: string,
  write: (part: string) => Promise<Result>,
): Promise<Result> {
  const part = newPart(folder, name);
  unfinished.paths.add(part);
  unfinished.onChange();
  try {
    return await write(part);
  } finally {
    rmSync(part, { recursive: true, force: true });
    unfinished.paths.delete(part);
    unfinished.onChange();
  }
}

/** Removes the parts that killed writers left in `folder`: those of the output `name`, or else all. */
export function removeAbandonedParts(folder: string, name?: string): void {
  for (const entry of quietly(() => readdirSync(folder)) ?? []) {
    const [, stem, mark] = PART.exec(entry) ?? [];
    if (stem === undefined || (name !== undefined && stemOf(stem) !== stemOf(name))) continue;
    // Another user's part may not be removable, and is no reason to fail.
    quietly(() => {
      const path = join(folder, entry);
      if (mark && (isRunning(mark) ?? Date.now() - lstatSync(path).mtimeMs < SILENCE_MILLISECONDS)) return;
      // A writer that was only silent must find its part gone, and never half of it.
      const taken = newPart(folder, stem);
      renameSync(path, taken);
      rmSync(taken, { recursive: true });
    });
  }
}

function newPart(folder: string, name: string): string {
  return join(folder, `.${stemOf(name)}.${processMark()}.${randomBytes(4).toString("hex")}.part`);
}

function stemOf(name: string): string {
  return [...name].slice(0, MOST_NAME_LETTERS).join("");
}
