import { UNMODELLED } from "../../collocation/bias-errors.js";
import type { Network } from "./network.js";

/** What the fit hides is at most doubled back: beyond that the crossovers say too little. */
const MOST_HIDDEN = 2;

/**
 * The error of one pass that neither its noise nor its bias and tilt explain, from the crossovers that were used.
 *
 * It is an rms, since a grid feels the tails that a median ignores. The fit takes up a share of it, which is put back:
 * `settled` unknowns out of the independent stretches of pass, not out of the crossovers, which on repeat tracks crowd
 * into a few places. One standard error of the noise is taken off, so that chance alone gives none.
 */
export function measureUnmodelled(
  network: Network,
  residuals: Float64Array,
  weights: Float64Array,
  settled: number,
): number {
  const stretches = new Set<number>();
  const stretchOf = (pass: number, offset: number): number =>
    pass + network.tracks.length * Math.floor(offset / (2 * UNMODELLED.correlationSeconds));
  let [used, total, squares, noise] = [0, 0, 0, 0];
  for (let row = 0; row < weights.length; row++) {
    if (weights[row] === 0) continue;
    used++;
    total += weights[row];
    squares += weights[row] * residuals[row] ** 2;
    noise += weights[row] * network.sigmaMetres[row] ** 2;
    stretches.add(stretchOf(network.passA[row], network.offsetASeconds[row]));
    stretches.add(stretchOf(network.passB[row], network.offsetBSeconds[row]));
  }
  const redundancy = used - settled;
  if (redundancy < 1) return 0;
  const excess = (squares - noise * (redundancy / used) * (1 + Math.sqrt(2 / redundancy))) / total;
  const independent = Math.min(used, stretches.size);
  const hidden = independent / Math.max(independent - settled, independent / MOST_HIDDEN);
  return Math.sqrt((Math.max(0, excess) * hidden) / 2);
}
