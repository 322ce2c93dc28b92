import { Command } from "commander";
import { release } from "../common/release.js";
import { COMMAND_GROUPS, COMMANDS, FAMILIES } from "./command-list.js";

/** The name of the command that these words run, or ask for help with. */
export function chosenCommand(words: string[]): string | undefined {
  const given = words[0] === "help" ? words.slice(1) : words;
  return Object.keys(COMMANDS).find((name) => name.split(" ").every((word, index) => given[index] === word));
}

export function messagePrefix(chosen?: string): string {
  return chosen ? `altistream ${chosen}` : "altistream";
}

/** Lists every command for the help, but loads the code of the chosen one only. */
export async function buildProgram(words: string[]): Promise<Command> {
  const [{ version, description }, chosen] = [release(), chosenCommand(words)];
  const program = new Command("altistream").description(description).version(version).exitOverride();
  program.enablePositionalOptions().configureOutput({
    outputError: (text, write) => write(text.replace(/^error/, messagePrefix(chosen))),
  });
  program.addHelpText(
    "after",
    "\nStart with altistream run -h. Every command has -h for examples and the usual\noptions, and --help for all of them.",
  );
  for (const [heading, firstWords] of Object.entries(COMMAND_GROUPS))
    for (const word of firstWords) program.command(word).helpGroup(heading);
  program.commandsGroup("Help:").helpCommand(true);
  for (const [name, { summary, load }] of Object.entries(COMMANDS)) {
    const [first, second] = name.split(" ");
    const top = program.commands.find((command) => command.name() === first) as Command;
    const command = second ? top.description(FAMILIES[first]).command(second) : top;
    command.description(summary);
    if (name === chosen) (await load()).default(command, words.includes("-h"));
  }
  return program;
}
