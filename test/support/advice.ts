// Advice must be true: an option that a message names must exist on the command that it is meant for.
import { COMMANDS } from "../../src/cli/command-list.js";
import { flagsIn, helpOf } from "./help.js";

const NAMED_COMMAND = /altistream ((?:(?:covariance|plot|store) )?[a-z]+)/g;

/** A task takes its options from `plan`. */
async function optionsOf(command) {
  return command in COMMANDS ? flagsIn(await helpOf(`${command === "task" ? "plan" : command} --help`)) : [];
}

/**
 * The options in a script's messages that no command concerned has. An error begins with its command. A warning does
 * not, so any command of the script will do. What the user typed may be quoted back.
 */
export async function untrueAdvice(script, stderr) {
  const commandsIn = (text) => Array.from(text.matchAll(NAMED_COMMAND), ([, command]) => command);
  const untrue = [];
  for (const line of stderr.split("\n")) {
    const options = (line.match(/(?<=[ (])--[a-z][a-z-]*[a-z]/g) ?? []).filter((option) => !script.includes(option));
    const commands = line.startsWith("warning: ") ? commandsIn(script + line) : commandsIn(line);
    if (options.length === 0 || commands.length === 0) continue;
    const known = (await Promise.all(commands.map(optionsOf))).flat();
    for (const option of options)
      if (!known.includes(option.replace("--no-", "--"))) untrue.push(`${option} in: ${line}`);
  }
  return untrue;
}
