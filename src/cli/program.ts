import { rmSync } from "node:fs";
import { unfinished } from "../io/files/unfinished.js";
import { buildProgram, chosenCommand } from "./command-tree.js";
import { limitHeapGrowth, prepareExit } from "./engine.js";
import { reportFailure } from "./failure.js";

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
    (error) => process.exit(reportFailure(error, chosen)),
  );

/** Removes unfinished files, and then lets the signal end the process as it would have. */
function interrupt(signal: NodeJS.Signals): void {
  for (const path of unfinished.paths) rmSync(path, { recursive: true, force: true });
  process.off(signal, interrupt);
  process.kill(process.pid, signal);
}
