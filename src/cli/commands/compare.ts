import * as z from "zod";
import { compare } from "../../api/compare.js";
import { UsageError } from "../../common/errors.js";
import { listComparison } from "../../formats/listings/points.js";
import { gaugeFormatOptions } from "../../stages/compare/gauge.js";
import { compareOptions } from "../../stages/compare/grid.js";
import { help } from "../../stages/options/schema.js";
import { defineCommand } from "../define.js";
import { report } from "../messages.js";
import { onlyInput, refuseCompressed, writeOutput } from "../streams.js";

export default defineCommand({
  examples: [
    "# Gravity against a ship's",
    "altistream compare sea/gravity.nc ship.csv --out differences.csv",
    "# Levels against a gauge",
    "altistream compare lake/levels.csv gauge.csv",
  ],
  inputs: "a grid and then a table of points, or a levels.csv and then a gauge's table",
  options: {
    ...compareOptions.shape,
    ...gaugeFormatOptions.shape,
    out: z
      .string()
      .min(1)
      .refine((path) => path !== "-", "expected a file, since the figures go to stdout")
      .optional()
      .meta(help("FILE", "also write each point beside the grid's value, or each level beside the gauge's, as CSV")),
  },
  async run([grid, ...rest], { out, ...options }) {
    if (grid === undefined || grid === "-")
      throw new UsageError("name a grid file, and then a table of points; or a levels.csv, and then a gauge");
    refuseCompressed(out);
    const comparison = await compare(grid, onlyInput(rest, "table of points after the grid"), { ...options, out });
    await writeOutput(undefined, listComparison(comparison));
    report("compare", comparison.tally);
  },
});
