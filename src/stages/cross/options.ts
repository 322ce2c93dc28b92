import { z } from "zod";
import { help } from "../options.js";

export const crossOptions = z.object({
  maxGap: z
    .number()
    .positive()
    .optional()
    .meta(
      help("KILOMETRES", "reject a crossing between samples further apart (default: 20, or 2.5 usual steps if more)"),
    ),
  minAngle: z.number().min(0).max(90).default(5).meta(help("DEGREES", "reject a crossing at a smaller angle")),
});

export type CrossOptions = z.output<typeof crossOptions>;
