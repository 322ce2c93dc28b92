import * as z from "zod";
import { help } from "../options/schema.js";
import { USUAL_PARTNERS } from "./partners.js";

export const crossOptions = z.object({
  method: z
    .enum(["segments", "quadratic"])
    .default("segments")
    .meta(help("NAME", "segments: where the sampled tracks cross; quadratic: where their quadratics do")),
  interpolation: z
    .enum(["linear", "spline"])
    .optional()
    .meta(help("KIND", "linear or spline, for the heights (default: spline for quadratics, else linear)")),
  maxGap: z
    .number()
    .positive()
    .optional()
    .meta(
      help("KILOMETRES", "reject a crossing between samples further apart (default: 20, or 2.5 usual steps if more)"),
    ),
  partners: z
    .number()
    .int()
    .min(0)
    .optional()
    .meta(help("N", "cross each pass with about this many others at most; 0 for all (default: all)")),
  minAngle: z.number().min(0).max(90).default(5).meta(help("DEGREES", "reject a crossing at a smaller angle")),
});

/** As `run` and `ingest` take them. */
export const boundedCrossOptions = crossOptions.extend({
  partners: crossOptions.shape.partners
    .unwrap()
    .default(USUAL_PARTNERS)
    .meta(help("N", "cross each pass with about this many others at most; 0 for all")),
});

export type CrossOptions = z.output<typeof crossOptions>;
