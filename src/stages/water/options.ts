import * as z from "zod";
import { editOptions } from "../edit/options.js";
import { help } from "../options/schema.js";
import type { AreaTest } from "../read/select.js";

export const shoreOptions = z.object({
  shoreMargin: z
    .number()
    .positive()
    .max(100)
    .optional()
    .meta(help("KILOMETRES", "reject the samples within this distance of the shore")),
});

export const waterOptions = editOptions.pick({ minSamples: true }).extend(shoreOptions.shape);

/** `area` gives the shore for the margin. With `findWater` false, only the margin is applied. */
export type WaterOptions = z.output<typeof waterOptions> & { area?: AreaTest; findWater?: boolean };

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
