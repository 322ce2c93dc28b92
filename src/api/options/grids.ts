/* The options for covariances and grids. */
import type { Covariance } from "../../model/covariance.js";
import type { Region } from "../../model/region.js";
import type { Solution } from "../../model/solution.js";
import type { AreaFields, GridFields, MemoryFields, ReferenceFields, ShardFields, ThreadFields } from "./common.js";

export interface JordanFields {
  /** σn of Jordan's model: the rms of the residual geoid, in metres. */
  geoidSigma: number;
  /** D of Jordan's model: the correlation distance, in degrees. */
  distance: number;
  /** σg of Jordan's model, in mGal. The default is the one that belongs to σn and D. */
  gravitySigma?: number | undefined;
}

export interface CapFields {
  /** A node uses the samples within this many degrees. The default comes from the covariance. */
  cap?: number | undefined;
  /** This many nodes, squared, share their samples. By default a block is about a cap wide. */
  block?: number | undefined;
}

export interface LocalMeanFields {
  /** Removes the plain mean of each cap's residuals and restores it, as in 1989. The default is false. */
  localMean?: boolean | undefined;
}

interface NodeFields extends AreaFields, ReferenceFields {
  /** Keeps the nodes within these bounds in degrees, as `W/E/S/N` or as a result's `region`. */
  region?: string | Region | undefined;
}

export interface OptionsForFitCovariance extends ReferenceFields {}

export interface OptionsForJordanCovariance extends JordanFields {
  /** The degrees between the table's rows. The default is D/8. */
  step?: number | undefined;
  /** The last distance, in degrees. The default is 40 D or, with no `step` either, 180 in widening steps. */
  max?: number | undefined;
}

export interface OptionsForEmpiricalCovariance extends NodeFields {
  /** The width of a class of distances, in degrees. The default is the grid's spacing, or `max`/200. */
  step?: number | undefined;
  /** The greatest distance, in degrees. The default is the grid's shorter side. */
  max?: number | undefined;
}

export interface OptionsForAverage extends GridFields {}

export interface OptionsForReference extends GridFields, ReferenceFields {}

export interface OptionsForCaps extends GridFields, CapFields, ShardFields {
  /** Chooses the default `cap`, and lets `spacing` be `auto`. */
  covariance?: Covariance | undefined;
}

export interface OptionsForSort extends MemoryFields {}

export interface OptionsForCollocate extends LocalMeanFields, AreaFields, ReferenceFields, ThreadFields, ShardFields {
  /** The covariance of the residual field, such as `fitCovariance` or `loadCovariance` gives. */
  covariance: Covariance;
  /** The solution that was applied, for the errors of its biases. */
  solution?: Solution | undefined;
  /** Says that the lines are only a part of what `caps` gave, so that their count is not checked. The default is false. */
  partial?: boolean | undefined;
  /** What errors call the lines, such as the name of their file. The default is `cap lines`. */
  inputName?: string | undefined;
}

export interface OptionsForGravity extends NodeFields {
  /** The covariance of the residual field, such as `fitCovariance` or `loadCovariance` gives. */
  covariance: Covariance;
  /** `both`, the default, goes from the geoid to gravity and back. `to-geoid` starts from a grid of gravity. */
  direction?: "both" | "to-gravity" | "to-geoid" | undefined;
  /** Is added to each node's error, in metres, or in mGal with `to-geoid`. The default is 0. */
  noise?: number | undefined;
  /** A node uses the nodes within this many degrees. The default comes from the covariance. */
  cap?: number | undefined;
  /** Stretches the table's distances by this factor, and its gravity to match. The default is 1. */
  distanceScale?: number | undefined;
  /** The most further rounds, each with covariances estimated from what is left. The default is 0. */
  iterations?: number | undefined;
  /** The rounds stop when the rms update of gravity is under this many mGal. The default is 0.1. */
  tolerance?: number | undefined;
  /** The path of a grid of errors, in the grid's unit, to use in place of its own. */
  errors?: string | undefined;
  /** More references to compare with, between commas. Each is `MODEL`, `MODEL@DEGREE`, or two grids as `GEOID+GRAVITY`. */
  compare?: string | undefined;
}
