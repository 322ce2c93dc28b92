/* The options that several stages take. */

import * as z from "zod";
import { parseNumber } from "../../formats/text/number.js";
import { parseRegion, type Region } from "../../model/region.js";
import { fileOption, help, numberOrText, PATH_OPTIONS } from "./schema.js";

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
