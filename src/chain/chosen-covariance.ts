import * as z from "zod";
import { UsageError } from "../common/errors.js";
import type { Tally } from "../common/tally.js";
import { loadCovariance } from "../io/loaders/results.js";
import type { Covariance } from "../model/covariance.js";
import { jordanCovariance, modelOptions } from "../stages/covariance/jordan.js";
import { fileOption } from "../stages/options/schema.js";

export const covarianceOptions = z.object({
  covariance: fileOption("a covariance table, in place of the fit"),
  ...modelOptions.partial({ geoidSigma: true, distance: true }).shape,
});

/** The table or the model that `run` was given in place of a fit, if any. */
export async function chosenCovariance(
  { covariance, geoidSigma, distance, gravitySigma }: z.output<typeof covarianceOptions>,
  tally: Tally,
): Promise<Covariance | undefined> {
  const modelled = (geoidSigma ?? distance ?? gravitySigma) !== undefined;
  if (covariance) {
    // No error, since a flag cannot take a model out of a pipeline file.
    if (modelled) tally.warn("--covariance takes the place of the model in --geoid-sigma and --distance");
    return loadCovariance(covariance);
  }
  if (!modelled) return undefined;
  if (!geoidSigma || !distance) throw new UsageError("Jordan's model needs both --geoid-sigma and --distance");
  return jordanCovariance({ geoidSigma, distance, gravitySigma }, tally);
}
