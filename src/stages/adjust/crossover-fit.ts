import { Groups } from "../../numerics/groups.js";
import { type Evidence, SparseRows, solveLeastSquares } from "../../numerics/least-squares.js";
import { mean, median, robustSigma, robustSigmaInPlace } from "../../numerics/statistics.js";
import { CrossoverRows } from "./crossover-rows.js";
import type { Network } from "./network.js";
import { BiasPriors } from "./priors.js";
import { measureUnmodelled } from "./unmodelled.js";

const ROUNDS = 12;

/** Until this round a stray crossover only loses weight (Huber). After it, one beyond the limit is left out. */
const GENTLE_ROUNDS = 6;
const HUBER_SIGMAS = 2;
const OUTLIER_SIGMAS = 4.5;

export interface BiasFit {
  /** The biases, any tilts, and then any unknowns of the priors. */
  solution: Float64Array;
  tilted: boolean;
  evidence: Evidence[];
  /** Of each crossover: 0 for one that was left out. */
  weights: Float64Array;
  /** The passes of each connected group, largest first. */
  groups: number[][];
  /** What a pass's noise, bias and tilt leave unexplained: its rms, and its usual size by the median. */
  unmodelledMetres: number;
  usualUnmodelledMetres: number;
  priors?: BiasPriors;
  heldPass?: number;
  /** For each sample of each profile: 1 if it disagrees with the other passes. */
  rejected?: Uint8Array[];
}

/**
 * Robust least squares for the biases from three kinds of evidence: crossovers; the priors; and, for each group of
 * connected passes, that its mean lies on the reference to within the surface's own relief. The last two keep lone
 * passes and unconnected groups from making the problem singular.
 */
export function fitCrossovers(network: Network, tilted: boolean): BiasFit & { priors: BiasPriors } {
  const offsets = Float64Array.from(network.profiles, (profile) => median(profile.heightMetres));
  const priors = new BiasPriors(network.tracks, offsets, tilted);
  const crossovers = new CrossoverRows(network, tilted);
  const { weights } = crossovers;
  const solution = priors.start.slice();
  const reliefMetres = relief(network, offsets);
  const usualSigma = median(network.sigmaMetres);
  let groups = connectedGroups(network, weights);
  const residualMetres = crossovers.residuals(solution);
  let evidence: Evidence[] = [];
  let redundancy = weights.length;
  let usualUnmodelledMetres = 0;
  for (let round = 0; round < ROUNDS; round++) {
    const model = errorModel(residualMetres, network.sigmaMetres, usualSigma, redundancy);
    usualUnmodelledMetres = Math.sqrt(model.extraVariance / 2);
    for (let row = 0; row < weights.length; row++) {
      const variance = (model.scale * network.sigmaMetres[row]) ** 2 + model.extraVariance;
      const sigmas = Math.abs(residualMetres[row]) / Math.sqrt(variance);
      weights[row] =
        round >= GENTLE_ROUNDS && sigmas > OUTLIER_SIGMAS ? 0 : Math.min(1, HUBER_SIGMAS / sigmas) / variance;
    }
    if (round >= GENTLE_ROUNDS) groups = connectedGroups(network, weights);
    evidence = [crossovers, priors.rows(solution), groupRows(network, groups, offsets, reliefMetres)];
    const diagonal = solveLeastSquares(evidence, solution, round < ROUNDS - 1 ? 1e-2 : 1e-5);
    crossovers.residuals(solution, residualMetres);
    const settled = priors.update(solution, diagonal);
    redundancy = weights.length - Math.max(0, settled - groups.length);
  }
  const unmodelledMetres = measureUnmodelled(network, residualMetres, weights, weights.length - redundancy);
  return { solution, tilted, priors, evidence, weights, groups, unmodelledMetres, usualUnmodelledMetres };
}

/**
 * Whether the residuals of a fit without tilts run uphill or downhill along the passes, by more than chance allows.
 * Each pass's slope over its error would have a mean square of 1 at most if they did not.
 */
export function showsTilts(network: Network, { solution, weights }: BiasFit): boolean {
  const residuals = new CrossoverRows(network, false).residuals(solution);
  const [totals, times, squares, misses, products] = Array.from(
    { length: 5 },
    () => new Float64Array(network.tracks.length),
  );
  for (const [passes, offsets, sign] of [
    [network.passA, network.offsetASeconds, 1],
    [network.passB, network.offsetBSeconds, -1],
  ] as const) {
    for (let row = 0; row < passes.length; row++) {
      const [pass, weight] = [passes[row], weights[row]];
      totals[pass] += weight;
      times[pass] += weight * offsets[row];
      squares[pass] += weight * offsets[row] ** 2;
      misses[pass] += sign * weight * residuals[row];
      products[pass] += sign * weight * offsets[row] * residuals[row];
    }
  }
  const scores: number[] = [];
  for (const [pass, total] of totals.entries()) {
    const spread = squares[pass] - times[pass] ** 2 / total;
    if (spread > total) scores.push((products[pass] - (times[pass] * misses[pass]) / total) ** 2 / spread);
  }
  return mean(scores) > 1.2 + 3 * Math.sqrt(2 / scores.length);
}

/**
 * How the residuals compare with the crossovers' own sigmas. An excess is the sea's change between passes, and adds to
 * every crossover alike. A shortfall means that the stated sigmas are too cautious. Few crossovers prove neither.
 */
function errorModel(
  residuals: Float64Array,
  sigmas: Float64Array,
  usualSigma: number,
  redundancy: number,
): { scale: number; extraVariance: number } {
  if (redundancy < 1) return { scale: 1, extraVariance: 0 };
  const step = Math.ceil(residuals.length / 20_000);
  const scaled = new Float64Array(Math.floor(residuals.length / step)).map(
    (_, at) => residuals[at * step] / sigmas[at * step],
  );
  const ratio = robustSigmaInPlace(scaled, scaled.length) ** 2 * (residuals.length / redundancy);
  if (ratio > 1) return { scale: 1, extraVariance: (ratio - 1) * usualSigma ** 2 };
  return { scale: Math.sqrt(Math.max(0.01, (ratio * redundancy + 20) / (redundancy + 20))), extraVariance: 0 };
}

export function connectedGroups({ tracks, passA, passB }: Network, weights: Float64Array): number[][] {
  const groups = new Groups(tracks.length);
  for (let row = 0; row < weights.length; row++) if (weights[row] > 0) groups.join(passA[row], passB[row]);
  return groups.list();
}

function groupRows({ tracks }: Network, groups: number[][], offsets: Float64Array, reliefMetres: number): SparseRows {
  const rows = new SparseRows();
  for (const passes of groups) {
    const samples = passes.reduce((total, pass) => total + tracks[pass].sampleCount, 0);
    const shares = passes.map((pass) => tracks[pass].sampleCount / samples);
    const offset = passes.reduce((total, pass, place) => total + shares[place] * offsets[pass], 0);
    rows.add(passes, shares, offset, reliefMetres ** -2);
  }
  return rows;
}

/** How far the surface strays from the reference along a pass, and so how far a pass's mean may. */
export function relief({ profiles }: Network, offsets: Float64Array): number {
  return Math.max(0.01, median(profiles.map((profile, pass) => robustSigma(profile.heightMetres, offsets[pass]))));
}
