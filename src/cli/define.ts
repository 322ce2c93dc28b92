import { type Command, Option } from "commander";
import * as z from "zod";
import { UsageError } from "../common/errors.js";
import { swappedBoundsWarning } from "../model/region.js";
import {
  describeOptions,
  help,
  kebabCase,
  type OptionField,
  parseOptions,
  valueOfText,
} from "../stages/options/schema.js";
import { messages, warn, warnOfWatched } from "./messages.js";
import { groupedByPurpose, OWN, RUNNING } from "./option-groups.js";

// A command checks its options once, which takes less time than compiling a checker.
z.config({ jitless: true });

export const outFile = {
  out: z.string().min(1).optional().meta(help("FILE", "write here, whole or not at all (default: stdout)")),
};
export const outFolder = {
  out: z
    .string()
    .min(1)
    .refine((path) => path !== "-", "expected a folder, since several files are written")
    .meta(help("DIR", "the folder for the results")),
};

/** Gives those of the flags that a library function takes, as the user wrote them. */
type FlagsFor = <Schema extends z.ZodObject>(schema: Schema) => z.input<Schema>;

interface Definition<Shape extends z.ZodRawShape> {
  /** What the command gives, where the list of commands says too little. */
  about?: string;
  /** Lines of shell. A comment above each says what it is for. */
  examples: string[];
  /** What the first argument is, for a command that works on a store. */
  store?: string;
  /** What the other arguments are. Without this the command takes none. */
  inputs?: string;
  options: Shape;
  /** The options that `-h` shows. Without this it shows all. */
  usual?: NoInfer<keyof Shape>[];
  /** Options from elsewhere, which flags override. */
  defaults?(flags: Record<string, unknown>): Promise<Record<string, unknown>>;
  run(inputs: string[], options: z.output<z.ZodObject<Shape>>, flagsFor: FlagsFor): Promise<void>;
}

/** Gives a command its flags and its action. With `brief`, its help has the usual options only. */
export type CommandBuilder = (command: Command, brief?: boolean) => void;

/** Makes a command whose flags, checks and help all come from the schema of its options. */
export function defineCommand<Shape extends z.ZodRawShape>(definition: Definition<Shape>): CommandBuilder {
  const schema = z.object(definition.options);
  const fields = describeOptions(schema);
  return (command, brief = false) => {
    if (definition.store) command.argument("<STORE>", definition.store);
    if (definition.inputs) command.argument("[INPUT...]", `${definition.inputs} (default: stdin)`);
    const unusual = fields.filter(({ key }) => brief && definition.usual?.includes(key) === false);
    for (const [purpose, field] of groupedByPurpose(fields)) {
      command.optionsGroup(brief ? OWN : purpose).addOption(optionOf(field).hideHelp(unusual.includes(field)));
      if (field.kind === "boolean") command.addOption(new Option(`--no-${kebabCase(field.key)}`).hideHelp());
    }
    command.optionsGroup(brief ? OWN : RUNNING).option("-q, --quiet", "print errors and warnings only");
    command.helpOption("-h, --help", "-h shows the usual options, and --help all");
    if (definition.about) command.description(definition.about);
    command.addHelpText("after", ["\nExamples:", ...definition.examples].join("\n  "));
    if (unusual.length > 0) command.addHelpText("after", `\n--help lists ${unusual.length} more options.`);
    command.action(async () => {
      const { quiet, ...flags } = command.opts();
      messages.quiet = quiet === true;
      const given = { ...(await definition.defaults?.(flags)), ...flags };
      const flagsFor: FlagsFor = ({ shape }) =>
        Object.fromEntries(Object.entries(given).filter(([key]) => key in shape)) as never;
      const options = parseOptions(schema, given, (key) => `--${kebabCase(key)}`);
      const swapped = typeof given.region === "string" && swappedBoundsWarning(given.region);
      if (swapped) warn(swapped);
      await definition.run(command.args, options, flagsFor);
      warnOfWatched();
    });
  };
}

function optionOf(field: OptionField): Option {
  const name = kebabCase(field.key);
  if (field.kind === "boolean") return new Option(`--${name}`, field.description);
  const note = field.required ? " (required)" : field.byDefault === undefined ? "" : ` (default: ${field.byDefault})`;
  const option = new Option(`--${name} <${field.value}>`, field.description + note);
  option.argParser((text) => {
    // Commander takes whatever follows for the value, which lets a region start with a minus sign.
    if (/^(?:--[a-z]|-[hq]$)/.test(text)) throw new UsageError(`--${name} needs its ${field.value} before ${text}`);
    return valueOfText(field, text);
  });
  return option;
}
