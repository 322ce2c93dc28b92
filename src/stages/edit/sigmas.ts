import type { Pass } from "../../model/pass.js";

/** A floor that keeps rounding in smooth data from passing for spikes. It is a judgement of the least noise at 1 Hz. */
const LEAST_NOISE_METRES = 0.01;

/**
 * The noise assumed for a pass that states no sigma and is too short to show one. It is a judgement, equal to Seasat's.
 */
const UNKNOWN_NOISE_METRES = 0.1;

/** The noise as measured or, where that is NaN, as stated. */
export function noiseOrDefault(measuredMetres: number, statedMetres = 0): number {
  const noise = Number.isNaN(measuredMetres) ? statedMetres || UNKNOWN_NOISE_METRES : measuredMetres;
  return Math.max(LEAST_NOISE_METRES, noise);
}

/** The pass with `noiseMetres` wherever it has no sigma. */
export function withSigmas(pass: Pass, noiseMetres: number): Pass {
  let [stated, missing] = [0, 0];
  for (let row = 0; row < pass.rejection.length; row++) {
    if (pass.rejection[row] !== 0) continue;
    if (pass.sigmaMetres[row] > 0) stated++;
    else missing++;
  }
  if (missing === 0) return pass;
  const sigmaMetres = pass.sigmaMetres.map((sigma) => (sigma > 0 ? sigma : noiseMetres));
  return { ...pass, sigmaMetres, sigmaEstimated: stated === 0 };
}
