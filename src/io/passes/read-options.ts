import * as z from "zod";
import { TIDE_SYSTEMS } from "../../model/pass.js";
import { help } from "../../stages/options/schema.js";
import { groupOptions } from "../../stages/read/options.js";
import { productOptions } from "../../stages/read/product-options.js";
import { tableOptions } from "../../stages/read/table-options.js";
import type { WaterNameOptions } from "../../stages/read/water-names.js";
import { threadOptions } from "../parallel/threads.js";
import { type SelectionOptions, selectionOptions } from "./selection.js";

export const readOptions = z.object({
  ...selectionOptions.shape,
  ...groupOptions.shape,
  skipBad: z.boolean().default(false).meta(help("", "go on past bad records and damaged files, and count them")),
  ...productOptions.shape,
  ...tableOptions.shape,
  tideSystem: z
    .enum(TIDE_SYSTEMS)
    .optional()
    .meta(help("SYSTEM", "the tide system of heights that do not state theirs: mean, zero or free")),
});
export type ReadOptions = z.output<typeof readOptions> & SelectionOptions & WaterNameOptions & { threads?: number };

/** Threads are no part of `readOptions`, since they change nothing that is read. */
export const readFilesOptions = readOptions.extend(threadOptions.shape);
