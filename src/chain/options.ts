import * as z from "zod";
import { readOptions } from "../io/read.js";
import { adjustOptions } from "../stages/adjust/options.js";
import { capOptions } from "../stages/caps.js";
import { boundedCrossOptions } from "../stages/cross/options.js";
import { editOptions } from "../stages/edit/options.js";
import { gaugeOptions } from "../stages/gauge.js";
import { twoStepOptions } from "../stages/gravity/options.js";
import { gridOptions, help, memoryOptions, referenceOptions, regionOption } from "../stages/options.js";
import { findWaterOptions } from "../stages/water/options.js";
import { covarianceOptions } from "./chosen-covariance.js";
import { meanOptions, threadOptions } from "./collocate.js";

/** The options of every stage. They are also the keys of a pipeline file. */
export const runOptions = z.object({
  spacing: gridOptions.shape.spacing
    .unwrap()
    .optional()
    .meta(help("DEGREES", "distance between grid nodes (default: 0.25)")),
  grid: z
    .boolean()
    .optional()
    .meta(help("", "insist on grids, or with --no-grid give levels only (default: grids if the data allow)")),
  ...referenceOptions.shape,
  ...readOptions.omit({ unordered: true }).shape,
  region: regionOption
    .optional()
    .meta(help("W/E/S/N", "bounds of the grid and of the samples used (default: all the data)")),
  ...editOptions.shape,
  ...findWaterOptions.shape,
  ...boundedCrossOptions.shape,
  ...adjustOptions.shape,
  ...covarianceOptions.shape,
  ...capOptions.shape,
  ...meanOptions.shape,
  ...twoStepOptions.shape,
  ...gaugeOptions.shape,
  ...threadOptions.shape,
  ...memoryOptions.shape,
});

export type RunOptions = z.output<typeof runOptions>;

export function spacingOf(options: RunOptions): number {
  return gridOptions.pick({ spacing: true }).parse(options).spacing;
}
