/* The options that several stages take. */

import { inspect } from "node:util";
import * as z from "zod";
import { quietly } from "../../common/errors.js";
import { holdFile } from "../../common/held-file.js";
import { parseNumber } from "../../formats/text/number.js";
import type { GeoJson } from "../../model/geojson.js";
import { formatRegion, parseRegion, type Region } from "../../model/region.js";
import { fileOption, help, numberOrText, PATH_OPTIONS } from "./schema.js";

const regionEdges = z.object({ west: z.number(), east: z.number(), south: z.number(), north: z.number() });

export const regionOption = z
  .union([z.string(), regionEdges], "expected W/E/S/N as text, or the numbers west, east, south and north in an object")
  .transform((given, context): Region => {
    const region = parseRegion(typeof given === "string" ? given : formatRegion(given));
    if (typeof region !== "string") return region;
    context.addIssue({ code: "custom", message: region, input: given });
    return z.NEVER;
  })
  .meta(help("W/E/S/N", "bounds in degrees; they may cross 0° or 180°"));

/** A file of outlines, or from the library a GeoJSON object. `key` is the option's name, for messages. */
export function outlineOption(key: string, description: string) {
  return z
    .custom<string | GeoJson>()
    .transform((given, context) => (typeof given === "string" ? given : holdGeojson(given, `option ${key}`, context)))
    .pipe(z.string().min(1))
    .optional()
    .meta(help("FILE", description))
    .register(PATH_OPTIONS, { keywords: [] });
}

function holdGeojson(given: GeoJson, name: string, context: z.RefinementCtx): string {
  const text = typeof given?.type === "string" ? quietly(() => JSON.stringify(given)) : undefined;
  if (text) return holdFile({ name, text: `${text}\n` });
  // The object itself may be huge, or hold a cycle.
  const input = given && typeof given === "object" ? inspect(given, { depth: -1 }) : given;
  context.addIssue({ code: "custom", message: 'expected a path, or GeoJSON: plain data with a "type"', input });
  return z.NEVER;
}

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
