import { codeOf, DataError, messageOf } from "../../common/errors.js";

const CAUSES: Record<string, string> = {
  ENOENT: "no such file or folder",
  EACCES: "permission denied",
  EPERM: "permission denied",
  EISDIR: "is a folder, where a file is needed",
  ENOTDIR: "a part of the path is a file, where a folder is needed",
  EEXIST: "is a file, where a folder is needed",
  ENOSPC: "the disk is full",
  EDQUOT: "the disk quota is used up",
  EFBIG: "the file would pass the size limit",
  EROFS: "the disk is read-only",
};

/** The machine failed to read or write, whatever the file held. */
export class FileError extends DataError {}

function isSystemError(error: unknown): boolean {
  return /^E[A-Z]+$/.test(codeOf(error) ?? "");
}

/** A system error in plain words, with the path. Any other error is given back as it is. */
export function fileError(path: string, error: unknown): unknown {
  const code = codeOf(error) ?? "";
  if (!isSystemError(error) || code === "EPIPE") return error;
  return new FileError(`${path}: ${CAUSES[code] ?? messageOf(error)}`);
}

/** Runs `call`, and gives any system error that it throws the path and plain words. */
export function withFileErrors<Result>(path: string, call: () => Result): Result {
  try {
    return call();
  } catch (error) {
    throw fileError(path, error);
  }
}

/** Whether the machine failed, as with a full disk. That says nothing about the data. */
export function isMachineFailure(error: unknown): boolean {
  return error instanceof FileError || isSystemError(error);
}
