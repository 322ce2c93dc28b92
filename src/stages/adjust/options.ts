import { z } from "zod";
import { help } from "../options.js";

export const adjustOptions = z.object({
  tilt: z.boolean().default(false).meta(help("", "solve for a damped tilt of each pass as well as its bias")),
});

export type AdjustOptions = z.output<typeof adjustOptions>;
