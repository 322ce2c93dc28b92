import { rmSync } from "node:fs";
import { Command, CommanderError } from "commander";
import { codeOf, DataError, messageOf, UsageError } from "../common/errors.js";
import { release } from "../common/release.js";
import { fileError } from "../io/files/errors.js";
import { unfinished } from "../io/files/unfinished.js";
import { COMMANDS, FAMILIES } from "./command-list.js";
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
const chosen = Object.keys(COMMANDS).find((name) => {
  const given = words[0] === "help" ? words.slice(1) : words;
  return name.split(" ").every((word, index) => given[index] === word);
});
// Node exits when nothing is left to wait for, even if the command has not finished. That must count as a failure.
process.exitCode = 1;
buildProgram()
  .then((program) => {
    limitHeapGrowth(words[0]);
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

/** Lists every command for the help, but loads the code of the chosen one only. */
async function buildProgram(): Promise<Command> {
  const { version, description } = release();
  const program = new Command("altistream").description(description).version(version).exitOverride();
  program.enablePositionalOptions().configureOutput({
    outputError: (text, write) => write(text.replace(/^error/, prefix())),
  });
  for (const [name, { summary, load }] of Object.entries(COMMANDS)) {
    const [first, second] = name.split(" ");
    const top = program.commands.find((command) => command.name() === first) ?? program.command(first);
    const command = second ? top.description(FAMILIES[first]).command(second) : top;
    command.description(summary);
    if (name === chosen) (await load()).default(command);
  }
  return program;
}

/** Prints the error and returns the exit code: 2 for wrong usage, 0 for a closed pipe, and otherwise 1. */
function reportFailure(given: unknown): number {
  if (given instanceof CommanderError) return given.exitCode === 0 ? 0 : 2;
  if (codeOf(given) === "EPIPE") return 0;
  const error = fileError("stdout", given);
  const expected = error instanceof DataError || error instanceof UsageError;
  const message = expected
    ? messageOf(error)
    : `internal error: ${messageOf(error)}; set ALTISTREAM_DEBUG=1 for a trace`;
  process.stderr.write(`${prefix()}: ${message}\n`);
  if (process.env.ALTISTREAM_DEBUG && given instanceof Error) process.stderr.write(`${given.stack}\n`);
  return error instanceof UsageError ? 2 : 1;
}

function prefix(): string {
  return chosen ? `altistream ${chosen}` : "altistream";
}

/** Removes unfinished files, and then lets the signal end the process as it would have. */
function interrupt(signal: NodeJS.Signals): void {
  for (const path of unfinished.paths) rmSync(path, { recursive: true, force: true });
  process.off(signal, interrupt);
  process.kill(process.pid, signal);
}
