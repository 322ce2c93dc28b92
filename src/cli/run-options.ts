import * as z from "zod";
import { pipelineOptions, watersOptions } from "../chain/options.js";
import { loadPipelineFile } from "../chain/pipeline-file.js";
import { help } from "../stages/options/schema.js";
import { waterNameOptions } from "../stages/read/water-names.js";
import { outFolder } from "./define.js";
import { takesPasses } from "./passes.js";

/** What `run` and `plan` have in their definitions. */
export const takesRunOptions = {
  ...takesPasses,
  options: {
    ...outFolder,
    config: z
      .string()
      .optional()
      .meta(help("FILE", "a pipeline file with any of the other options; flags override it")),
    ...watersOptions.shape,
    ...waterNameOptions.shape,
    ...pipelineOptions.shape,
  },
  defaults: async ({ config }: Record<string, unknown>) => (typeof config === "string" ? loadPipelineFile(config) : {}),
};
