import * as z from "zod";
import { fileOption, help } from "../options/schema.js";

export const adjustOptions = z.object({
  tilt: z
    .boolean()
    .optional()
    .meta(
      help(
        "",
        "solve for a damped tilt of each pass too, or with --no-tilt do not (default: if crossovers show tilts)",
      ),
    ),
  datum: z
    .enum(["mean", "pass"])
    .default("mean")
    .meta(
      help(
        "KIND",
        "mean: robust, at the reference's mean level; pass: plain least squares with one pass held, as in 1989",
      ),
    ),
  referencePass: z
    .string()
    .min(1)
    .optional()
    .meta(help("PASS", "for --datum pass: its number or mission/cycle/pass (default: the one with most crossovers)")),
  maxDifference: z.number().positive().optional().meta(help("METRES", "leave out crossovers with a larger difference")),
  dropCrossovers: fileOption("leave out the crossovers of these pairs of pass positions"),
});

export type AdjustOptions = z.output<typeof adjustOptions>;
