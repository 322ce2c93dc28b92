/* Holds the library's options to their schemas. A key on which they differ fails the type check, which names it. */
import type * as z from "zod";
import type { pipelineOptions, runOptions } from "../../chain/options.js";
import type { empiricalOptions } from "../../io/grids/residuals.js";
import type { encodeOptions } from "../../io/passes/encode.js";
import type { readFilesOptions, readOptions } from "../../io/passes/read-options.js";
import type {
  covarianceOptions,
  crossoverOptions,
  levelOptions,
  mapOptions,
  profileOptions,
} from "../../plot/options.js";
import type { jordanOptions } from "../../stages/covariance/jordan.js";
import type { gridOptions, memoryOptions, referenceOptions } from "../../stages/options/shared.js";
import type { ingestOptions } from "../../store/ingest.js";
import type { removeOptions } from "../../store/maintain.js";
import type { adjustSchema } from "../adjust.js";
import type { capsSchema } from "../caps.js";
import type { collocateSchema } from "../collocate.js";
import type { compareSchema } from "../compare.js";
import type { convertSchema } from "../convert.js";
import type { crossSchema } from "../cross.js";
import type { editSchema } from "../edit.js";
import type { gridGravityOptions } from "../gravity.js";
import type { contourSchema } from "../plots.js";
import type { referenceSchema } from "../reference.js";
import type { simulateSchema } from "../simulate.js";
import type { waterSchema } from "../water.js";
import type * as chain from "./chain.js";
import type * as files from "./files.js";
import type * as grids from "./grids.js";
import type * as input from "./input.js";
import type * as passes from "./passes.js";
import type * as plots from "./plots.js";
import type * as simulate from "./simulate.js";

/** The keys that only one of the two has, or has as optional, or whose types are not assignable both ways. */
type Differing<Options, Schema extends z.ZodObject, Checked = z.input<Schema>> = {
  [Key in keyof Options | keyof Checked]: Key extends keyof Options & keyof Checked
    ? [Pick<Options, Key>, Pick<Checked, Key>] extends [Pick<Checked, Key>, Pick<Options, Key>]
      ? never
      : Key
    : Key;
}[keyof Options | keyof Checked];

type None<Keys extends never> = Keys;

/** The keys that are omitted are those that a function takes out before its schema sees the rest. */
export type Agreement = [
  None<Differing<passes.OptionsForAdjust, typeof adjustSchema>>,
  None<Differing<grids.OptionsForAverage, typeof gridOptions>>,
  None<Differing<Omit<grids.OptionsForCaps, "covariance">, typeof capsSchema>>,
  None<Differing<Omit<grids.OptionsForCollocate, "covariance" | "solution" | "inputName">, typeof collocateSchema>>,
  None<Differing<files.OptionsForCompare, typeof compareSchema>>,
  None<Differing<files.OptionsForConvert, typeof convertSchema>>,
  None<Differing<passes.OptionsForCross, typeof crossSchema>>,
  None<Differing<passes.OptionsForEdit, typeof editSchema>>,
  None<Differing<grids.OptionsForEmpiricalCovariance, typeof empiricalOptions>>,
  None<Differing<input.OptionsForEncode, typeof encodeOptions>>,
  None<Differing<grids.OptionsForFitCovariance, typeof referenceOptions>>,
  None<Differing<Omit<grids.OptionsForGravity, "covariance">, typeof gridGravityOptions>>,
  None<Differing<Omit<chain.OptionsForIngest, "config">, typeof ingestOptions>>,
  None<Differing<grids.OptionsForJordanCovariance, typeof jordanOptions>>,
  None<Differing<plots.OptionsForPlotContour, typeof contourSchema>>,
  None<Differing<Omit<plots.OptionsForPlotCovariance, "passes" | "empirical">, typeof covarianceOptions>>,
  None<Differing<Omit<plots.OptionsForPlotCrossovers, "solution">, typeof crossoverOptions>>,
  None<Differing<plots.OptionsForPlotLevels, typeof levelOptions>>,
  None<Differing<Omit<plots.OptionsForPlotProfiles, "solution">, typeof profileOptions>>,
  None<Differing<plots.OptionsForPlotTracks, typeof mapOptions>>,
  None<Differing<input.OptionsForRead, typeof readOptions>>,
  None<Differing<input.OptionsForReadFiles, typeof readFilesOptions>>,
  None<Differing<grids.OptionsForReference, typeof referenceSchema>>,
  None<Differing<chain.OptionsForRemoveFromStore, typeof removeOptions>>,
  None<Differing<Omit<chain.OptionsForRun, "out" | "config">, typeof runOptions>>,
  None<Differing<Omit<chain.OptionsForRunWaters, "out" | "config">, typeof pipelineOptions>>,
  None<Differing<simulate.OptionsForSimulate, typeof simulateSchema>>,
  None<Differing<grids.OptionsForSort, typeof memoryOptions>>,
  None<Differing<passes.OptionsForWater, typeof waterSchema>>,
];
