import * as z from "zod";
import { loadCovariance } from "../../io/loaders/results.js";
import { readOptions } from "../../io/passes/read.js";
import { covarianceOptions } from "../../plot/options.js";
import { covariancePlot } from "../../report/plots.js";
import { help } from "../../stages/options/schema.js";
import { defineCommand, outFile } from "../define.js";
import { watched } from "../messages.js";
import { passesOf } from "../passes.js";
import { chooseFormat, onlyInput, writeOutput } from "../streams.js";

export default defineCommand({
  examples: [
    "altistream plot covariance covariance.csv --out covariance.svg",
    "altistream plot covariance covariance.csv --passes adjusted.pb > both.svg",
  ],
  inputs: "a covariance table",
  options: {
    ...outFile,
    passes: z
      .string()
      .min(1)
      .optional()
      .meta(help("FILE", "adjusted passes, whose covariance along track is drawn as dots")),
    empirical: z.string().min(1).optional().meta(help("FILE", "a second table, drawn as dots")),
    ...covarianceOptions.shape,
  },
  usual: ["passes", "empirical", "out", "to", "title", "width", "reference"],
  async run(inputs, options) {
    const to = chooseFormat(options, covarianceOptions.shape.to);
    const { table } = await loadCovariance(onlyInput(inputs, "table"));
    const empirical = {
      passes: options.passes ? passesOf([options.passes], readOptions.parse({})) : undefined,
      table: options.empirical ? (await loadCovariance(options.empirical)).table : undefined,
    };
    await writeOutput(options.out, covariancePlot(table, empirical, { ...options, to }, watched()));
  },
});
