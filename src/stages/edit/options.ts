import { z } from "zod";
import { help } from "../options.js";

export const editOptions = z.object({
  spikeSigmas: z
    .number()
    .positive()
    .default(4.5)
    .meta(help("N", "reject a sample this many robust standard deviations from the running median")),
  minSamples: z.number().int().min(1).default(3).meta(help("N", "reject a pass with fewer good samples")),
});

export type EditOptions = z.output<typeof editOptions>;
