import { CommanderError } from "commander";
import { codeOf, DataError, messageOf, UsageError } from "../common/errors.js";
import { fileError } from "../io/files/errors.js";
import { messagePrefix } from "./command-tree.js";

/** Prints the error and returns the exit code: 2 for wrong usage, 0 for a closed pipe, and otherwise 1. */
export function reportFailure(given: unknown, chosen?: string): number {
  if (given instanceof CommanderError) return given.exitCode === 0 ? 0 : 2;
  if (codeOf(given) === "EPIPE") return 0;
  const error = fileError("stdout", given);
  const expected = error instanceof DataError || error instanceof UsageError;
  const message = expected
    ? messageOf(error)
    : `internal error: ${messageOf(error)}; set ALTISTREAM_DEBUG=1 for a trace`;
  process.stderr.write(`${messagePrefix(chosen)}: ${message}\n`);
  if (process.env.ALTISTREAM_DEBUG && given instanceof Error) process.stderr.write(`${given.stack}\n`);
  return error instanceof UsageError ? 2 : 1;
}
