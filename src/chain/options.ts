import * as z from "zod";
import { UsageError } from "../common/errors.js";
import { threadOptions } from "../io/parallel/threads.js";
import { readOptions } from "../io/passes/read.js";
import { adjustOptions } from "../stages/adjust/options.js";
import { capOptions } from "../stages/caps/caps.js";
import { gaugeOptions } from "../stages/compare/gauge.js";
import { boundedCrossOptions } from "../stages/cross/options.js";
import { editOptions } from "../stages/edit/options.js";
import { twoStepOptions } from "../stages/gravity/options.js";
import { help } from "../stages/options/schema.js";
import {
  memoryOptions,
  outlineOption,
  referenceOptions,
  regionOption,
  spacingOrAuto,
} from "../stages/options/shared.js";
import { waterNameOptions } from "../stages/read/water-names.js";
import { findWaterOptions, shoreOptions } from "../stages/water/options.js";
import { covarianceOptions } from "./chosen-covariance.js";
import { meanOptions } from "./collocate.js";

/** The options of every stage. */
export const runOptions = z.object({
  spacing: spacingOrAuto
    .optional()
    .meta(help("DEGREES", "distance between grid nodes, or auto for as fine as the data support (default: 0.25)")),
  grid: z
    .boolean()
    .optional()
    .meta(help("", "insist on grids, or with --no-grid give levels only (default: grids if the data allow)")),
  ...referenceOptions.shape,
  ...readOptions.omit({ unordered: true }).shape,
  region: regionOption
    .optional()
    .meta(help("W/E/S/N", "bounds of the grid and of the samples used (default: all the data)")),
  ...waterNameOptions.shape,
  ...editOptions.shape,
  ...findWaterOptions.shape,
  ...shoreOptions.shape,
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

export const watersOptions = z.object({
  waters: outlineOption("waters", "outlines in GeoJSON or a shapefile; each feature gets its own result folder"),
  nameField: z
    .string()
    .min(1)
    .optional()
    .meta(help("NAME", "the property that names the waters (default: one called name, or like it)")),
});

/** The keys of a pipeline file, and the flags of `run`. */
export const pipelineOptions = runOptions.extend(watersOptions.shape);

export type PipelineOptions = z.output<typeof pipelineOptions>;

export function isForManyWaters({ waters, watersBy, onlyWater }: PipelineOptions): boolean {
  return waters !== undefined || (watersBy !== undefined && onlyWater === undefined);
}

/** Whether the run is for many water bodies. Options that do not go with the answer are refused. */
export function hasWaters(options: PipelineOptions): boolean {
  const { waters, watersBy } = options;
  if (waters && watersBy)
    throw new UsageError("--waters and --waters-by both say what the water bodies are; leave one out");
  if (!waters && options.nameField !== undefined) throw new UsageError("--name-field goes with --waters");
  if (!watersBy && options.onlyWater !== undefined) throw new UsageError("--only-water goes with --waters-by");
  if (!isForManyWaters(options)) return false;
  if (waters && options.polygon) throw new UsageError("--polygon and --waters both give outlines; leave one out");
  if (options.dropCrossovers)
    throw new UsageError(
      `--drop-crossovers counts the passes of one water body, so it does not go with ${waters ? "--waters" : "--waters-by"}`,
    );
  return true;
}
