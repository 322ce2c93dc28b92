import * as z from "zod";
import { compareFiles } from "../../api/compare.js";
import { UsageError } from "../../common/errors.js";
import { Tally } from "../../common/tally.js";
import { listComparison } from "../../formats/points.js";
import { compareOptions } from "../../stages/compare.js";
import { help } from "../../stages/options.js";
import { defineCommand } from "../define.js";
import { report } from "../messages.js";
import { onlyInput, writeOutput } from "../streams.js";

export default defineCommand({
  inputs: "a grid, and then a table of points",
  options: {
    ...compareOptions.shape,
    out: z
      .string()
      .min(1)
      .refine((path) => path !== "-", "expected a file, since the figures go to stdout")
      .optional()
      .meta(help("FILE", "also write each point beside the grid's value, as CSV")),
  },
  async run([grid, ...rest], { out, ...options }) {
    if (grid === undefined || grid === "-") throw new UsageError("name a grid file, and then a table of points");
    const [tally, points] = [new Tally(), onlyInput(rest, "table of points after the grid")];
    const write = out === undefined ? undefined : writeOutput.bind(undefined, out);
    await writeOutput(undefined, listComparison(await compareFiles({ grid, points }, options, tally, write)));
    report("compare", tally);
  },
});
