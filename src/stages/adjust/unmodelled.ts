import type { Network } from "./network.js";

/**
 * The variance is raised by at most this factor for what the fit has absorbed. The limit is a judgement: where more
 * would be needed, the crossovers say too little.
 */
const MOST_INFLATION = 2;

/** Arcs of pass this long, about 100 km, are taken to have independent errors. It is a judgement too. */
const INDEPENDENT_SECONDS = 16;

/**
 * Estimates the error of one pass that neither its noise nor its bias and tilt explain, from the crossovers used. It is
 * an rms, since a grid is affected by the tails that a median ignores. The noise is taken off with one standard error
 * to spare, so that chance alone seldom gives any.
 *
 * The fit absorbs a share of this error, which is put back. That share is the number of unknowns that the data have
 * `determined`, over the number of independent arcs of pass. Crossovers would be the wrong count, because on
 * repeat tracks they crowd into a few positions.
 */
export function measureUnmodelled(
  network: Network,
  residuals: Float64Array,
  weights: Float64Array,
  determined: number,
): number {
  const arcs = new Set<number>();
  const arcOf = (pass: number, offset: number): number =>
    pass + network.tracks.length * Math.floor(offset / INDEPENDENT_SECONDS);
  let [used, total, squares, noise] = [0, 0, 0, 0];
  for (let row = 0; row < weights.length; row++) {
    if (weights[row] === 0) continue;
    used++;
    total += weights[row];
    squares += weights[row] * residuals[row] ** 2;
    noise += weights[row] * network.sigmaMetres[row] ** 2;
    arcs.add(arcOf(network.passA[row], network.offsetASeconds[row]));
    arcs.add(arcOf(network.passB[row], network.offsetBSeconds[row]));
  }
  const redundancy = used - determined;
  if (redundancy < 1) return 0;
  const excess = (squares - noise * (redundancy / used) * (1 + Math.sqrt(2 / redundancy))) / total;
  const independent = Math.min(used, arcs.size);
  const inflation = independent / Math.max(independent - determined, independent / MOST_INFLATION);
  return Math.sqrt((Math.max(0, excess) * inflation) / 2);
}
