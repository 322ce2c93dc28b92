/* The options of the whole chain, and of a store. */
import type { GeoJson } from "../../model/geojson.js";
import type { ConfigFields, MemoryFields, ReferenceFields, ThreadFields } from "./common.js";
import type { GaugeFields } from "./files.js";
import type { CapFields, JordanFields, LocalMeanFields } from "./grids.js";
import type { InputFields, PassChoiceFields } from "./input.js";
import type { AdjustFields, CrossFields, EditFields, ShoreFields } from "./passes.js";

/** The chain as far as the crossovers, which is what a store caches. */
interface EarlyChainFields
  extends InputFields,
    ReferenceFields,
    EditFields,
    CrossFields,
    ConfigFields,
    ThreadFields,
    MemoryFields {
  /** The column or variable of the input that names the lakes. `ingest` keeps the names, and `runWaters` goes by them. */
  watersBy?: string | undefined;
}

/** Jordan's model takes the place of the fit, if it is given. */
type ChosenModelFields = { [Key in keyof JordanFields]?: JordanFields[Key] | undefined };

interface ChainFields
  extends EarlyChainFields,
    ShoreFields,
    AdjustFields,
    ChosenModelFields,
    CapFields,
    LocalMeanFields,
    GaugeFields {
  /** With `watersBy`, the name of the one lake that `run` is to solve. */
  onlyWater?: string | undefined;
  /** Whether to tell a lake's water from land by the other passes. By default that is done unless `jump` is given. */
  findWater?: boolean | undefined;
  /** True insists on grids, and false gives levels only. By default there are grids if the data allow. */
  grid?: boolean | undefined;
  /**
   * The distance between nodes, in degrees or as text such as `5m`, `30s` or `1/12`. `auto` is as fine as the data
   * support. The default is 0.25, but `auto` in `runWaters`.
   */
  spacing?: number | string | undefined;
  /** The path of a covariance table, to use in place of the fit. */
  covariance?: string | undefined;
  /** Gravity comes from the `samples` (the default), or from the `geoid` grid in a second step. */
  gravityFrom?: "samples" | "geoid" | undefined;
  /** The cap of that second step, in degrees. The default comes from the covariance. */
  gravityCap?: number | undefined;
  /** Is added to the geoid's errors in that second step, in metres. The default is 0. */
  gravityNoise?: number | undefined;
}

/** `region` bounds the grid as well as the samples. By default the grid covers all the data. */
export interface OptionsForRun extends ChainFields {
  /** The folder to write the result to. By default nothing is written. */
  out?: string | undefined;
}

/** Either `waters` or `watersBy` is needed. `region` chooses the water bodies whose middle it holds. */
export interface OptionsForRunWaters extends ChainFields {
  /** The folder to write to, which gets a folder for each water body. */
  out: string;
  /** The outlines, with a feature for each water body: a GeoJSON object, or the path of GeoJSON or of a shapefile. */
  waters?: string | GeoJson | undefined;
  /** The property that names the features. The default is one called `name`, or like it. */
  nameField?: string | undefined;
}

export interface OptionsForIngest extends EarlyChainFields {}

/** A pass is removed whole if any of its samples is chosen. */
export interface OptionsForRemoveFromStore extends PassChoiceFields {}
