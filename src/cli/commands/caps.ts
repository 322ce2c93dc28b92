import { z } from "zod";
import { capLines } from "../../flow/caps.js";
import { loadCovariance } from "../../flow/files.js";
import { readOptions } from "../../flow/read.js";
import { gridLayout } from "../../model/grid.js";
import { Tally } from "../../model/tally.js";
import { capLayout, capOptions } from "../../stages/caps.js";
import { gridOptions, help } from "../../stages/options.js";
import { defineCommand, outFile } from "../define.js";
import { report } from "../messages.js";
import { passesOf, takesPasses } from "../passes.js";
import { writeLines } from "../streams.js";

export default defineCommand({
  ...takesPasses,
  options: {
    ...readOptions.shape,
    ...gridOptions.shape,
    ...capOptions.shape,
    covariance: z
      .string()
      .optional()
      .meta(help("FILE", "choose the cap from this covariance, as run does; with neither, it is 0.75°")),
    ...outFile,
  },
  async run(inputs, options) {
    const covariance = options.covariance === undefined ? undefined : await loadCovariance(options.covariance);
    const layout = capLayout(gridLayout(options.region, options.spacing), options, covariance);
    const tally = new Tally();
    // The region is the grid's. Samples outside it still serve the nodes within a cap of them.
    await writeLines(options.out, capLines(passesOf(inputs, { ...options, region: undefined }), layout, tally));
    report("caps", tally);
  },
});
