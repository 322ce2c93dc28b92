import * as z from "zod";
import { UsageError } from "../../common/errors.js";
import { heldFile } from "../../common/held-file.js";
import { parseNumber } from "../../formats/text/number.js";

/*
 * A stage declares its options once, as a zod object. The key `maxDegree` is the library's name, and gives the flag
 * `--max-degree` and the pipeline-file key `max-degree`. Keys are unique across the stages that `run` joins.
 */

/** What the help shows: the placeholder of the flag's value, and a sentence. */
export function help(value: string, description: string): { value: string; description: string } {
  return { value, description };
}

/** The options that name a file to read, each with the words that it takes for a name and not for a path. */
export const PATH_OPTIONS = z.registry<{ keywords: readonly string[] }>();

/** An optional file to read. A pipeline file resolves it against its own folder, and a cache depends on its content. */
export function fileOption(description: string): z.ZodOptional<z.ZodString> {
  return z.string().min(1).optional().meta(help("FILE", description)).register(PATH_OPTIONS, { keywords: [] });
}

/** Whether this value of this option is the path of a file. */
export function isPath(option: z.ZodType, value: unknown): value is string {
  return typeof value === "string" && PATH_OPTIONS.get(option)?.keywords.includes(value) === false && !heldFile(value);
}

export const numberOrText = z.union([z.number(), z.string()]);

export function kebabCase(key: string): string {
  return key.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`);
}

/** Checks options and fills in the defaults. `spell` gives a key as the user wrote it. */
export function parseOptions<Schema extends z.ZodObject>(
  schema: Schema,
  given: unknown,
  spell: (key: string) => string = (key) => `option ${key}`,
): z.output<Schema> {
  const result = schema.strict().safeParse(given, { reportInput: true });
  if (result.success) return result.data as z.output<Schema>;
  const [issue] = result.error.issues;
  if (issue.code === "unrecognized_keys") throw new UsageError(`${spell(issue.keys[0])} is not known`);
  const name = issue.path.length > 0 ? spell(String(issue.path[0])) : "the options";
  if (issue.input === undefined) throw new UsageError(`${name} is required`);
  const cause = issue.message.replace(/^(Invalid input|Invalid option|Too small|Too big): /, "");
  throw new UsageError(`${name} ${JSON.stringify(issue.input)}: ${cause}`);
}

/** One option, as the command line and the pipeline file need to know it. */
export interface OptionField {
  key: string;
  schema: z.ZodType;
  kind: "number" | "boolean" | "text";
  value: string;
  description: string;
  byDefault: unknown;
  required: boolean;
}

export function describeOptions(schema: z.ZodObject): OptionField[] {
  return Object.entries(schema.shape as Record<string, z.ZodType>).map(([key, field]) => {
    let inner = field;
    while (inner instanceof z.ZodOptional || inner instanceof z.ZodDefault) inner = inner.unwrap() as z.ZodType;
    const numeric = inner instanceof z.ZodNumber || (inner instanceof z.ZodPipe && inner.in === numberOrText);
    const kind = numeric ? "number" : inner instanceof z.ZodBoolean ? "boolean" : "text";
    const absent = field.safeParse(undefined);
    const meta = (field.meta() ?? inner.meta()) as ReturnType<typeof help>;
    return { key, schema: field, kind, ...meta, byDefault: absent.data, required: !absent.success };
  });
}

/** The value that the text stands for. Text that stands for none is given back, for the schema to refuse. */
export function valueOfText({ kind }: OptionField, text: string): unknown {
  if (kind === "number") return parseNumber(text) ?? text;
  if (kind === "text") return text;
  if (/^(true|yes|on)$/i.test(text)) return true;
  return /^(false|no|off)$/i.test(text) ? false : text;
}

/** The name that `given` is likely a slip for, if any. */
export function nearestName(given: string, names: readonly string[]): string | undefined {
  const lower = given.toLowerCase().slice(0, 100);
  const [best] = names.map((name) => ({ name, edits: editDistance(lower, name) })).sort((a, b) => a.edits - b.edits);
  if (best.edits <= Math.max(2, lower.length / 3)) return best.name;
  return names.find((name) => lower.length > 2 && (name.includes(lower) || lower.includes(name)));
}

function editDistance(first: string, second: string): number {
  let above = Array.from({ length: second.length + 1 }, (_, column) => column);
  for (let row = 0; row < first.length; row++) {
    const line = [row + 1];
    for (let column = 0; column < second.length; column++) {
      line.push(
        Math.min(line[column] + 1, above[column + 1] + 1, above[column] + Number(first[row] !== second[column])),
      );
    }
    above = line;
  }
  return above[second.length];
}
