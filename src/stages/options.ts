import { z } from "zod";
import { UsageError } from "../model/errors.js";
import { parseRegion, type Region } from "../model/region.js";

/*
 * A stage declares its options once, as a zod object. The key `maxDegree` is the library's name, and gives the flag
 * `--max-degree` and the pipeline-file key `max-degree`. Keys are unique across the stages that `run` joins.
 */

/** What the help shows: a sentence, and the placeholder of the flag's value. `FILE` marks a path. */
export function help(value: string, description: string): { value: string; description: string } {
  return { value, description };
}

export const regionOption = z
  .string()
  .transform((text, context): Region => {
    const region = parseRegion(text);
    if (typeof region !== "string") return region;
    context.addIssue({ code: "custom", message: region });
    return z.NEVER;
  })
  .meta(help("W/E/S/N", "bounds in degrees; they may cross 0° or 180°"));

export const gridOptions = z.object({
  region: regionOption,
  spacing: z.number().positive().max(30).default(0.25).meta(help("DEGREES", "distance between grid nodes")),
});

export const referenceOptions = z.object({
  reference: z.string().min(1).default("egm96").meta(help("MODEL", "egm96, an ICGEM .gfc file, or none")),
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
