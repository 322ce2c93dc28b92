import { DataError } from "../../common/errors.js";
import type { Tally } from "../../common/tally.js";
import { NO_REFERENCE } from "../../geodesy/reference.js";
import { goodSamples, type Pass, type PassFields, passLabel } from "../../model/pass.js";
import { Series } from "../edit/series.js";
import { noiseOrDefault, withSigmas } from "../edit/sigmas.js";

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

const NO_POSITIONS = "has no positions, so it gives water levels but no grid";

/** Refuses what can give no geoid, and heights that are not above the same thing as those of the `first` pass. */
export function requireSurface(pass: Pass, first: Pass = pass): void {
  if (pass.anomaly) throw new DataError(`pass ${passLabel(pass)} ${NO_GEOID}`);
  if (pass.unlocated) throw new DataError(`pass ${passLabel(pass)} ${NO_POSITIONS}`);
  if (!pass.aboveGeoid !== !first.aboveGeoid) {
    const [geoid, ellipsoid] = (pass.aboveGeoid ? [pass, first] : [first, pass]).map(passLabel);
    throw new DataError(`pass ${geoid} is above a geoid, and pass ${ellipsoid} above the ellipsoid; grid them apart`);
  }
  requireSameTopography(pass, first);
}

/** Refuses a mixture of heights with and without a topography, whose difference would pass for orbit error. */
export function requireSameTopography(pass: PassFields, first: PassFields): void {
  if (!pass.lessTopography === !first.lessTopography) return;
  const [less, whole] = (pass.lessTopography ? [pass, first] : [first, pass]).map(passLabel);
  throw new DataError(
    `pass ${less} has had a topography taken off and pass ${whole} has not; give --topography with the same grid`,
  );
}
