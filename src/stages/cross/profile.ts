import { alongTrackMetres } from "../../geodesy/sphere.js";
import { allocateSamples, type Pass, selectSamples } from "../../model/pass.js";
import { longitudeNear } from "../../model/region.js";

/** Samples are averaged over this length. It is just under the step of 1 Hz data, which therefore stay as they are. */
const BIN_METRES = 5_000;
const MOST_SAMPLES = 512;

/** A pass of good samples made small: fast samples averaged to about 1 Hz, and a long pass thinned evenly. */
export function profileOf(pass: Pass): Pass {
  const bare: Pass = { ...pass, geodyn: undefined, groundTrack: undefined };
  const distances = alongTrackMetres(pass.longitudeDegrees, pass.latitudeDegrees);
  const starts = [0];
  for (let row = 1; row < distances.length; row++) {
    if (distances[row] - distances[starts[starts.length - 1]] >= BIN_METRES) starts.push(row);
  }
  const binned = starts.length === distances.length ? bare : averageBins(bare, starts);
  if (starts.length <= MOST_SAMPLES) return binned;
  const step = starts.length / MOST_SAMPLES;
  return selectSamples(
    binned,
    Array.from({ length: MOST_SAMPLES }, (_, index) => Math.floor((index + 0.5) * step)),
  );
}

function averageBins(pass: Pass, starts: number[]): Pass {
  const bins: Pass = { ...pass, ...allocateSamples(starts.length) };
  for (const [bin, start] of starts.entries()) {
    const end = starts[bin + 1] ?? pass.timeSeconds.length;
    let weights = 0;
    for (let row = start; row < end; row++) weights += pass.sigmaMetres[row] ** -2;
    for (let row = start; row < end; row++) {
      const share = pass.sigmaMetres[row] ** -2 / weights;
      bins.timeSeconds[bin] += share * pass.timeSeconds[row];
      bins.longitudeDegrees[bin] += share * longitudeNear(pass.longitudeDegrees[row], pass.longitudeDegrees[start]);
      bins.latitudeDegrees[bin] += share * pass.latitudeDegrees[row];
      bins.heightMetres[bin] += share * pass.heightMetres[row];
    }
    bins.sigmaMetres[bin] = weights ** -0.5;
  }
  return bins;
}
