import { averageAlongTrack } from "../../geodesy/along-track-means.js";
import { isSwath, type Pass, selectSamples } from "../../model/pass.js";

/** Samples are averaged over this length. It is just under the step of 1 Hz data, which therefore stay as they are. */
const BIN_METRES = 5_000;
const MOST_SAMPLES = 512;

/** A pass of good samples made small: fast samples averaged to about 1 Hz, and a long pass thinned evenly. */
export function profileOf(pass: Pass): Pass {
  // `cross` keeps only the profile of a swath.
  if (isSwath(pass)) return pass;
  const binned = averageAlongTrack({ ...pass, geodyn: undefined, groundTrack: undefined }, BIN_METRES);
  if (binned.rejection.length <= MOST_SAMPLES) return binned;
  const step = binned.rejection.length / MOST_SAMPLES;
  return selectSamples(
    binned,
    Array.from({ length: MOST_SAMPLES }, (_, index) => Math.floor((index + 0.5) * step)),
  );
}
