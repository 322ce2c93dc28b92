import * as z from "zod";
import { editOptions } from "../edit/options.js";
import { help } from "../options.js";

export const waterOptions = editOptions.pick({ minSamples: true });
export type WaterOptions = z.output<typeof waterOptions>;

/** How `run` lets the user leave the stage out. */
export const findWaterOptions = z.object({
  findWater: z
    .boolean()
    .optional()
    .meta(
      help(
        "",
        "tell a lake's water from land by the other passes, or with --no-find-water do not (default: unless --jump)",
      ),
    ),
});
