import { rmSync } from "node:fs";
import { CommanderError } from "commander";
import { codeOf, DataError, messageOf, UsageError } from "../common/errors.js";
import { fileError } from "../io/files/errors.js";
import { unfinished } from "../io/files/unfinished.js";
import { buildProgram, chosenCommand, messagePrefix } from "./command-tree.js";
import { limitHeapGrowth, prepareExit } from "./engine.js";

const SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;

// A signal handler cannot run until the current calculation ends, which would make Ctrl-C slow. So handlers are
// installed only while there are unfinished files to remove.
unfinished.onChange = () => {
  for (const signal of SIGNALS) {
    process.off(signal, interrupt);
    if (unfinished.paths.size > 0) process.on(signal, interrupt);
  }
};
// Nobody may be reading the messages any more; that is no reason to fail.
process.stderr.on("error", () => {});

const words = process.argv.slice(2);
const chosen = chosenCommand(words);
buildProgram(words)
  .then((program) => {
    limitHeapGrowth(words[0]);
    // Node exits when nothing is left to wait for, even if the command has not finished. That must count as a failure.
    program.hook("preAction", () => {
      process.exitCode = 1;
    });
    return program.parseAsync(words, { from: "user" });
  })
  .finally(prepareExit)
  .then(
    () => {
      process.exitCode = 0;
    },
    // An open stdin or a pool of threads must not keep a failed command alive.
    (error) => process.exit(reportFailure(error)),
  );

/** Prints the error and returns the exit code: 2 for wrong usage, 0 for a closed pipe, and otherwise 1. */
function reportFailure(given: unknown): number {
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

/** Removes unfinished files, and then lets the signal end the process as it would have. */
function interrupt(signal: NodeJS.Signals): void {
  for (const path of unfinished.paths) rmSync(path, { recursive: true, force: true });
  process.off(signal, interrupt);
  process.kill(process.pid, signal);
}
