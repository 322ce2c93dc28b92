import * as z from "zod";
import { capOptions } from "../caps/caps.js";
import { help } from "../options/schema.js";

/** The results can be compared with this many references. Each takes the memory of a difference grid. */
export const MOST_COMPARED = 8;

export const gravityOptions = z.object({
  direction: z
    .enum(["both", "to-gravity", "to-geoid"])
    .default("both")
    .meta(help("WAY", "both (geoid to gravity and back), to-gravity, or to-geoid from a gravity grid")),
  noise: z.number().min(0).default(0).meta(help("SIGMA", "added to each node's error, in metres (mGal with to-geoid)")),
  cap: capOptions.shape.cap.meta(
    help("DEGREES", "a node uses the nodes within this distance (default: from the covariance)"),
  ),
  distanceScale: z
    .number()
    .min(0.01)
    .max(100)
    .default(1)
    .meta(help("FACTOR", "stretch the table's distances, and its gravity to match")),
  iterations: z
    .number()
    .int()
    .min(0)
    .max(100)
    .default(0)
    .meta(help("N", "further rounds at most, each with covariances estimated from what is left")),
  tolerance: z
    .number()
    .positive()
    .default(0.1)
    .meta(help("MGAL", "stop iterating when the rms update of gravity is under this")),
});

export type GravityOptions = z.output<typeof gravityOptions>;

/** The options that `run` has for this stage, under names that no other stage uses. */
export const twoStepOptions = z.object({
  gravityFrom: z
    .enum(["samples", "geoid"])
    .default("samples")
    .meta(help("SOURCE", "samples, or geoid for a second step from the geoid grid, as the gravity command takes")),
  gravityCap: capOptions.shape.cap.meta(help("DEGREES", "the cap of that second step (default: from the covariance)")),
  gravityNoise: z.number().min(0).optional().meta(help("METRES", "added to the geoid's errors in that second step")),
});
