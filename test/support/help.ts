import { buildProgram } from "../../src/cli/command-tree.js";

/** What the command prints for words such as `run -h` on a terminal of 80 columns, without starting a process. */
export async function helpOf(line) {
  const words = line.split(" ");
  let [command, text] = [await buildProgram(words), ""];
  for (const word of words.slice(0, -1)) command = command.commands.find((child) => child.name() === word);
  command.configureOutput({ writeOut: (part) => (text += part), getOutHelpWidth: () => 80 }).outputHelp();
  return text;
}

/** The lines of shell under "Examples". */
export const examplesIn = (help) => /^Examples:\n((?: .*\n)+)/m.exec(help)[1];

export const flagsIn = (help) => help.match(/(?<=^ {2}(?:-\w, )?)--[\w-]+/gm);
