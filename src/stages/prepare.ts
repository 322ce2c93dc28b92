import { DataError } from "../common/errors.js";
import type { Tally } from "../common/tally.js";
import { NO_REFERENCE } from "../geodesy/reference.js";
import { goodSamples, type Pass, passLabel } from "../model/pass.js";
import { Series } from "./edit/series.js";
import { noiseOrDefault, withSigmas } from "./edit/sigmas.js";

/** The good samples, each with a sigma, as the stages after editing need them. Undefined if there are none. */
export function usableSamples(pass: Pass, tally: Tally): Pass | undefined {
  const good = goodSamples(pass);
  const count = good.timeSeconds.length;
  tally.reject("rejected earlier", pass.timeSeconds.length - count);
  if (count === 0) return undefined;
  tally.count("passesIn");
  tally.count("samplesIn", count);
  if (good.sigmaMetres.every((sigma) => sigma > 0)) return good;
  // A sigma is missing, so the pass has not been edited. Its noise is estimated here as edit would do it.
  const series = new Series();
  series.load(good, NO_REFERENCE);
  return withSigmas(good, noiseOrDefault(series.measure()));
}

export function noGoodSamples(): DataError {
  return new DataError("the input has no good samples; see what read and edit rejected");
}

export const NO_GEOID =
  "holds anomalies from a mean sea surface, which give water levels but no geoid; add that surface with --mean-surface GRID";

/** Refuses anomalies where a geoid is wanted. */
export function requireSurface(pass: Pass): void {
  if (pass.anomaly) throw new DataError(`pass ${passLabel(pass)} ${NO_GEOID}`);
}
