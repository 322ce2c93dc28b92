import { Groups } from "../../numerics/groups.js";
import { type Evidence, SparseRows, solveLeastSquares } from "../../numerics/least-squares.js";
import { median, robustSigma, robustSigmaInPlace } from "../../numerics/statistics.js";
import { CrossoverRows } from "./crossover-rows.js";
import type { Network } from "./network.js";
import { BiasPriors } from "./priors.js";
import { FEW_CROSSOVERS_A_PASS, type Misfit, showsTilts, tiltsFitBetter } from "./tilt-test.js";
import { measureUnmodelled } from "./unmodelled.js";

/** The fit is reweighted this many times. */
const ROUNDS = 12;

/** In these first rounds a large residual only loses weight, so that a poor start rejects no good crossover. */
const HUBER_ROUNDS = 6;

/**
 * Beyond this a crossover's weight falls as one over its residual, by Huber's rule. The limit is a judgement, which
 * leaves 95% of normal residuals their full weight.
 */
const HUBER_SIGMAS = 2;

/**
 * In the later rounds a crossover beyond this is taken for a blunder and left out. The limit is a judgement: normal
 * noise goes so far 7 times in a million.
 */
const OUTLIER_SIGMAS = 4.5;

/**
 * When the residuals are smaller than the stated sigmas, those sigmas count as much as this many crossovers, so that a
 * few lucky ones cannot shrink them. The number is a judgement.
 */
const STATED_SIGMA_CROSSOVERS = 20;

/** The stated variances are never scaled by less than this, which keeps the weights finite on exact data. */
const LEAST_VARIANCE_SCALE = 0.01;

/** The robust scale is taken from no more residuals than this, to save time. */
const MOST_SCALE_RESIDUALS = 20_000;

/** The relief is taken to be at least this, which keeps its weight finite on a flat surface. */
const LEAST_RELIEF_METRES = 0.01;

export interface BiasFit {
  /** The biases, any tilts, and then any unknowns of the priors. */
  solution: Float64Array;
  tilted: boolean;
  evidence: Evidence[];
  /** The weight of each crossover, which is 0 for one that was left out. */
  weights: Float64Array;
  /** The passes of each connected group, largest first. */
  groups: number[][];
  /** The rms of the error that a pass's noise, bias and tilt leave unexplained. */
  unmodelledMetres: number;
  /** A robust estimate of the same error, from the median residual. */
  usualUnmodelledMetres: number;
  priors?: BiasPriors;
  /** With `--datum pass`, the index of the pass that was held. */
  heldPass?: number;
  /** For each sample of each profile: 1 if it disagrees with the other passes. */
  rejected?: Uint8Array[];
}

/**
 * Robust least squares for the biases from three kinds of evidence: crossovers; the priors; and, for each group of
 * connected passes, that its mean lies on the reference to within the surface's own relief. The last two keep lone
 * passes and unconnected groups from making the problem singular.
 *
 * If `tilt` is undefined, tilts are fitted only when the residuals of a fit without them show some, or a fit with them is plainly better.
 */
export function fitCrossovers(
  network: Network,
  tilt: boolean | undefined,
): BiasFit & { priors: BiasPriors; misfit: Misfit } {
  const tilted = tilt === true;
  const offsets = Float64Array.from(network.profiles.map((profile) => median(profile.heightMetres)));
  const priors = new BiasPriors(network.tracks, offsets, tilted);
  const crossovers = new CrossoverRows(network, tilted);
  const { weights } = crossovers;
  const solution = priors.start.slice();
  const reliefMetres = relief(network, offsets);
  const noiseWeights = network.profiles.map(({ sigmaMetres }) =>
    sigmaMetres.reduce((total, sigma) => total + 1 / (sigma * sigma), 0),
  );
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
        round >= HUBER_ROUNDS && sigmas > OUTLIER_SIGMAS ? 0 : Math.min(1, HUBER_SIGMAS / sigmas) / variance;
    }
    if (round >= HUBER_ROUNDS) groups = connectedGroups(network, weights);
    evidence = [crossovers, priors.rows(solution), groupRows(network, groups, offsets, noiseWeights, reliefMetres)];
    const diagonal = solveLeastSquares(evidence, solution, round < ROUNDS - 1 ? 1e-2 : 1e-5);
    crossovers.residuals(solution, residualMetres);
    const determined = priors.update(solution, diagonal);
    redundancy = weights.length - Math.max(0, determined - groups.length);
  }
  const unmodelledMetres = measureUnmodelled(network, residualMetres, weights, weights.length - redundancy);
  const misfit = { variance: robustSigma(residualMetres) ** 2 * (weights.length / redundancy), redundancy };
  const fit = { solution, tilted, priors, evidence, weights, groups, unmodelledMetres, usualUnmodelledMetres, misfit };
  if (tilt !== undefined) return fit;
  if (showsTilts(network, residualMetres, weights)) return fitCrossovers(network, true);
  if (weights.length > FEW_CROSSOVERS_A_PASS * network.tracks.length) return fit;
  const withTilts = fitCrossovers(network, true);
  return tiltsFitBetter(misfit, withTilts.misfit) ? withTilts : fit;
}

/**
 * Compares the residuals with the crossovers' stated sigmas. Any excess variance is taken for the sea's change between
 * passes, and is added to every crossover alike. A shortfall means that the stated sigmas are too cautious, so they are
 * scaled down.
 */
function errorModel(
  residuals: Float64Array,
  sigmas: Float64Array,
  usualSigma: number,
  redundancy: number,
): { scale: number; extraVariance: number } {
  if (redundancy < 1) return { scale: 1, extraVariance: 0 };
  const step = Math.ceil(residuals.length / MOST_SCALE_RESIDUALS);
  const scaled = new Float64Array(Math.floor(residuals.length / step)).map(
    (_, at) => residuals[at * step] / sigmas[at * step],
  );
  const ratio = robustSigmaInPlace(scaled, scaled.length) ** 2 * (residuals.length / redundancy);
  if (ratio > 1) return { scale: 1, extraVariance: (ratio - 1) * usualSigma ** 2 };
  const pooled = (ratio * redundancy + STATED_SIGMA_CROSSOVERS) / (redundancy + STATED_SIGMA_CROSSOVERS);
  return { scale: Math.sqrt(Math.max(LEAST_VARIANCE_SCALE, pooled)), extraVariance: 0 };
}

export function connectedGroups({ tracks, passA, passB }: Network, weights: Float64Array): number[][] {
  const groups = new Groups(tracks.length);
  for (let row = 0; row < weights.length; row++) if (weights[row] > 0) groups.join(passA[row], passB[row]);
  return groups.list();
}

/** For each group of connected passes, one observation that its mean bias is its mean offset from the reference. */
function groupRows(
  { tracks }: Network,
  groups: number[][],
  offsets: Float64Array,
  noiseWeights: number[],
  reliefMetres: number,
): SparseRows {
  const rows = new SparseRows();
  for (const passes of groups) {
    const samples = passes.reduce((total, pass) => total + tracks[pass].sampleCount, 0);
    const shares = passes.map((pass) => tracks[pass].sampleCount / samples);
    const offset = passes.reduce((total, pass, index) => total + shares[index] * offsets[pass], 0);
    // On a small lake a profile is too short to show any relief, and the noise of its mean is what counts.
    const noiseWeight = passes.reduce((total, pass) => total + noiseWeights[pass], 0);
    rows.add(passes, shares, offset, Math.min(reliefMetres ** -2, noiseWeight));
  }
  return rows;
}

/** The usual scatter of the surface about the reference along a pass. A pass's mean may be off by as much. */
export function relief({ profiles }: Network, offsets: Float64Array): number {
  return Math.max(
    LEAST_RELIEF_METRES,
    median(profiles.map((profile, pass) => robustSigma(profile.heightMetres, offsets[pass]))),
  );
}
