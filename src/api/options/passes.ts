/* The options of the stages that edit passes, cross them and solve for their biases. */
import type { Solution } from "../../model/solution.js";
import type { AreaFields, MemoryFields, ReferenceFields, ShardFields } from "./common.js";

interface ShortPassFields {
  /** Rejects a pass with fewer good samples. The default is 2, or 1 where other passes vouch for it. */
  minSamples?: number | undefined;
}

export interface EditFields extends ShortPassFields {
  /** Rejects a sample this many robust standard deviations from the running median. The default is 4.5. */
  spikeSigmas?: number | undefined;
  /** Rejects heights outside these metres, as in `10/50`. */
  heightWindow?: string | undefined;
  /** Edits by steps of more metres than this, as in 1989, in place of the running median. */
  jump?: number | undefined;
  /** Rejects these passes, by number or as mission/cycle/pass, as in `12793,saral/22/3`. */
  dropPasses?: string | undefined;
  /** States each mission's sigma in metres, as in `geos-3=0.25,seasat=0.1`. */
  sigma?: string | undefined;
}

export interface ShoreFields {
  /** Rejects the samples within this many kilometres of the shore. By default there is no margin. */
  shoreMargin?: number | undefined;
}

export interface CrossFields {
  /** Finds where the sampled tracks cross (`segments`, the default), or where their quadratics do. */
  method?: "segments" | "quadratic" | undefined;
  /** How the heights are interpolated. The default is `linear`, or `spline` for quadratics. */
  interpolation?: "linear" | "spline" | undefined;
  /** Rejects a crossing between samples more kilometres apart. The default is 20, or 2.5 usual steps if that is more. */
  maxGap?: number | undefined;
  /** Crosses each pass with about this many others at most, or with all for 0. The default is 512, but all in `cross`. */
  partners?: number | undefined;
  /** Rejects a crossing at an angle of fewer degrees. The default is 5. */
  minAngle?: number | undefined;
}

export interface AdjustFields {
  /** Whether to solve for a damped tilt of each pass too. By default that is done if the crossovers show tilts. */
  tilt?: boolean | undefined;
  /** `mean`, the default, is robust and keeps the reference's mean level. `pass` holds one pass, as in 1989. */
  datum?: "mean" | "pass" | undefined;
  /** The pass that `datum: "pass"` holds, by number or as mission/cycle/pass. The default has the most crossovers. */
  referencePass?: string | undefined;
  /** Leaves out the crossovers whose heights differ by more metres than this. */
  maxDifference?: number | undefined;
  /** The path of a list of pairs of pass positions, whose crossovers are left out. */
  dropCrossovers?: string | undefined;
}

export interface OptionsForEdit extends EditFields, ReferenceFields {}

export interface OptionsForWater extends ShortPassFields, ShoreFields, AreaFields, ReferenceFields, MemoryFields {}

export interface OptionsForCross extends CrossFields, MemoryFields, ShardFields {}

export interface OptionsForAdjust extends AdjustFields, ReferenceFields {}

export interface OptionsForApply {
  /** The biases to subtract, from `adjust` or `loadSolution`. */
  solution: Solution;
}
