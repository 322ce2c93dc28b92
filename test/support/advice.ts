// Advice must be true: an option that a message names must exist on the command that it is meant for.
import { spawnSync } from "node:child_process";
import { join } from "node:path";

const COMMAND = join(import.meta.dirname, "../../dist/cli/main.js");
const NAMED_COMMAND = /altistream ((?:(?:covariance|plot|store) )?[a-z]+)/g;
const helpTexts = new Map();

/** A task takes its options from `plan`. */
function hasOption(command, option) {
  const name = command === "task" ? "plan" : command;
  if (!helpTexts.has(name)) {
    const words = [COMMAND, ...name.split(" "), "--help"];
    helpTexts.set(name, spawnSync(process.execPath, words, { encoding: "utf8" }).stdout);
  }
  return new RegExp(`^  (-\\w, )?${option.replace("--no-", "--")}[ \\n]`, "m").test(helpTexts.get(name));
}

/**
 * The options in a script's messages that no command concerned has. An error begins with its command. A warning does
 * not, so any command of the script will do. What the user typed may be quoted back.
 */
export function untrueAdvice(script, stderr) {
  const commandsIn = (text) => Array.from(text.matchAll(NAMED_COMMAND), ([, command]) => command);
  return stderr.split("\n").flatMap((line) => {
    const options = (line.match(/(?<=[ (])--[a-z][a-z-]*[a-z]/g) ?? []).filter((option) => !script.includes(option));
    const commands = line.startsWith("warning: ") ? commandsIn(script + line) : commandsIn(line);
    const lacking = (option) => commands.length > 0 && !commands.some((command) => hasOption(command, option));
    return options.filter(lacking).map((option) => `${option} in: ${line}`);
  });
}
