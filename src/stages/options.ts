import * as z from "zod";
import { UsageError } from "../common/errors.js";
import { parseNumber } from "../formats/text/number.js";
import { parseRegion, type Region } from "../model/region.js";

/*
 * A stage declares its options once, as a zod object. The key `maxDegree` is the library's name, and gives the flag
 * `--max-degree` and the pipeline-file key `max-degree`. Keys are unique across the stages that `run` joins.
 */

/** What the help shows: the placeholder of the flag's value, and a sentence. */
export function help(value: string, description: string): { value: string; description: string } {
  return { value, description };
}

/** The options that name a file to read, each with the words that it takes for a name and not for a path. */
const PATH_OPTIONS = z.registry<{ keywords: readonly string[] }>();

/** An optional file to read. A pipeline file resolves it against its own folder, and a cache depends on its content. */
export function fileOption(description: string): z.ZodOptional<z.ZodString> {
  return z.string().min(1).optional().meta(help("FILE", description)).register(PATH_OPTIONS, { keywords: [] });
}

/** Whether this value of this option is the path of a file. */
export function isPath(option: z.ZodType, value: unknown): value is string {
  return typeof value === "string" && PATH_OPTIONS.get(option)?.keywords.includes(value) === false;
}

export const regionOption = z
  .string()
  .transform((text, context): Region => {
    const region = parseRegion(text);
    if (typeof region !== "string") return region;
    context.addIssue({ code: "custom", message: region, input: text });
    return z.NEVER;
  })
  .meta(help("W/E/S/N", "bounds in degrees; they may cross 0° or 180°"));

const SPACING_FORMS = "degrees as in 0.25 or 1/12, arc minutes as in 5m, or arc seconds as in 30s";
const MOST_SPACING_DEGREES = 30;

function spacingDegrees(given: number | string, context: z.RefinementCtx, forms = SPACING_FORMS): number {
  const [, amount = "", divisor = "1", unit = ""] = /^(.+?)(?:\/(.+?))?([dms]?)$/.exec(String(given).trim()) ?? [];
  const degrees =
    (parseNumber(amount) ?? Number.NaN) / (parseNumber(divisor) ?? Number.NaN) / ({ m: 60, s: 3600 }[unit] ?? 1);
  if (degrees > 0 && degrees <= MOST_SPACING_DEGREES) return degrees;
  const message = Number.isNaN(degrees)
    ? `expected ${forms}`
    : `expected more than 0 degrees, and ${MOST_SPACING_DEGREES} at most`;
  context.addIssue({ code: "custom", message, input: given });
  return z.NEVER;
}

const numberOrText = z.union([z.number(), z.string()]);

export const DEFAULT_SPACING_DEGREES = 0.25;

export const gridOptions = z.object({
  region: regionOption,
  spacing: numberOrText
    .transform((given, context) => spacingDegrees(given, context))
    .default(DEFAULT_SPACING_DEGREES)
    .meta(help("DEGREES", "distance between grid nodes, also as 5m, 30s or 1/12")),
});

/** The spacing of a grid whose covariance is known, which can then choose it. */
export const spacingOrAuto = numberOrText.transform((given, context) =>
  given === "auto" ? ("auto" as const) : spacingDegrees(given, context, `auto, ${SPACING_FORMS}`),
);

export const referenceOptions = z.object({
  reference: z
    .string()
    .min(1)
    .default("egm96")
    .meta(help("MODEL", "egm96, an ICGEM .gfc file, a geoid grid, or none"))
    .register(PATH_OPTIONS, { keywords: ["egm96", "none"] }),
  referenceGravity: fileOption("the gravity anomalies that go with a geoid grid"),
  referenceEllipsoid: z
    .enum(["wgs84", "grs80", "topex"])
    .optional()
    .meta(help("NAME", "what a geoid grid is above: wgs84, grs80 or topex (default: what the file says, or wgs84)")),
  maxDegree: z.number().int().min(2).optional().meta(help("N", "cut the reference model at this degree")),
});

export const memoryOptions = z.object({
  memory: z.number().positive().default(128).meta(help("MEGABYTES", "data held in memory before spilling to disk")),
});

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
