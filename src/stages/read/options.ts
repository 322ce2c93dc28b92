import * as z from "zod";
import { help } from "../options/schema.js";

export const groupOptions = z.object({
  passGap: z
    .number()
    .positive()
    .default(1800)
    .meta(help("SECONDS", "a longer time gap ends a pass; no continent takes this long to cross")),
  unordered: z
    .boolean()
    .default(false)
    .meta(help("", "hold all input on disk first, so that it may come in any order")),
});

export type GroupOptions = z.output<typeof groupOptions>;
