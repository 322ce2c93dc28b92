import { pickRows } from "../../collocation/observations.js";
import { UsageError } from "../../common/errors.js";
import type { Tally } from "../../common/tally.js";
import { NO_REFERENCE } from "../../geodesy/reference.js";
import type { Reference } from "../../geodesy/reference-field.js";
import { resultTideSystem } from "../../geodesy/tides.js";
import type { PassCrossings, Track } from "../../model/crossover.js";
import type { Pass, PassFields } from "../../model/pass.js";
import type { PassBias, Solution, SolutionStatistics } from "../../model/solution.js";
import { dot, rootMeanSquare, sum } from "../../numerics/statistics.js";
import { tallyGroups } from "../cross/groups.js";
import { sitesOf } from "../passes/sites.js";
import { requireSameTopography } from "../passes/usable.js";
import { fitAlongTrackError } from "./along-track.js";
import { type BiasFit, fitCrossovers } from "./crossover-fit.js";
import { CrossoverRows } from "./crossover-rows.js";
import { biasErrors, moveToDatum } from "./datum.js";
import { fitWithHeldPass } from "./held-pass.js";
import { gatherNetwork, type Network, withoutUnwanted } from "./network.js";
import type { AdjustOptions } from "./options.js";
import { fitRegionalError } from "./regional-error.js";
import { unshrunkHeights } from "./shrinkage.js";
import { fitWithSurface } from "./surface-fit.js";
import { withSwaths } from "./swath-solution.js";

/**
 * The `adjust` stage estimates a bias, and perhaps a tilt, for each pass, such that passes agree where they cross and
 * the surface has the reference's mean level. With `apply`, it replaces XOVER of TM-100730.
 *
 * The biases are fitted to the crossovers first (crossover-fit.ts), and then again to all the samples together with the
 * surface (surface-fit.ts). `--datum pass` gives XOVER's plain least squares instead (held-pass.ts). Swaths are
 * then adjusted to each other and to those tracks (swath-fit.ts).
 */
export async function adjust(
  crossings: AsyncIterable<PassCrossings>,
  options: AdjustOptions & { droppedPairs?: [number, number][]; levelsOnly?: boolean },
  reference: Reference,
  tally: Tally,
): Promise<Solution> {
  if (options.referencePass !== undefined && options.datum !== "pass")
    throw new UsageError("--reference-pass goes with --datum pass");
  const gathered = await gatherNetwork(crossings, reference, tally);
  tally.count("passesIn", gathered.tracks.length + gathered.swaths.length);
  tally.count("crossoversIn", gathered.passA.length);
  const network = withoutUnwanted(gathered, options, tally);
  const { swaths, profiles, unused } = network;
  if (options.datum === "pass" && network.tracks.length === 0)
    throw new UsageError("--datum pass holds one track, and these passes are all swaths");
  const { statistics, ...fitted } = network.tracks.length > 0 ? adjustTracks(network, options, tally) : NO_TRACKS;
  // Levels need no ties, since the offsets of tracks are fitted with their curve.
  if (tally.counts.groups > 1 && reference === NO_REFERENCE && !options.levelsOnly)
    tally.warn(
      `crossovers join the passes in ${tally.counts.groups} separate groups, and only a geoid can tie their heights; give --reference`,
    );
  const datum = datumOf([...profiles.fields, ...swaths.map(({ profile }) => profile)], reference, tally);
  const solution = {
    statistics: { reference: reference.name, ...statistics, crossovers: gathered.passA.length, ...datum },
    ...fitted,
    ...(unused.length > 0 && { unused }),
  };
  return swaths.length > 0 ? withSwaths(solution, profiles, swaths, tally) : solution;
}

type Fitted = Pick<Solution, "biases" | "covariance"> & { statistics: Omit<SolutionStatistics, "reference"> };

const NO_TRACKS: Fitted = {
  statistics: {
    tilted: false,
    crossovers: 0,
    crossoversUsed: 0,
    rmsBeforeMetres: Number.NaN,
    rmsAfterMetres: Number.NaN,
    unmodelledMetres: 0,
    priors: [],
  },
  biases: [],
};

function adjustTracks(network: Network, options: AdjustOptions, tally: Tally): Fitted {
  const fit = fitBiases(network, options);
  const shares = moveToDatum(network, fit);
  const { covariance, variances } = biasErrors(fit, shares);
  const heights = unshrunkHeights(fit, shares, variances);
  // The evidence is large, and has now served.
  fit.evidence = [];

  const used = new Int32Array(fit.weights.length);
  let usedCount = 0;
  for (let row = 0; row < used.length; row++) if (fit.weights[row] > 0) used[usedCount++] = row;
  const residualMetres = new CrossoverRows(network, fit.tilted).residuals(fit.solution);
  const [before, after] = [network.differenceMetres, residualMetres].map((column) =>
    pickRows(column, used.subarray(0, usedCount)),
  );
  tally.count("crossoversUsed", before.length);
  tally.reject("outlying crossover", fit.weights.length - before.length);
  tallyGroups(fit.groups, tally);
  const alongTrack = fitAlongTrackError(network, fit, residualMetres);
  const alongTrackFactors = fitRegionalError(network, fit, residualMetres, alongTrack);
  const statistics = {
    tilted: fit.tilted,
    crossovers: network.passA.length,
    crossoversUsed: before.length,
    rmsBeforeMetres: rootMeanSquare(before),
    rmsAfterMetres: rootMeanSquare(after),
    unmodelledMetres: fit.unmodelledMetres,
    alongTrack,
    ...(alongTrackFactors && { alongTrackFactors }),
    ...shoreErrorOf(network),
    priors: fit.priors?.describe(fit.solution) ?? [],
    ...(fit.heldPass !== undefined && { referencePass: fit.heldPass }),
  };
  const biases = passBiases(network, fit, variances).map((bias, pass) => Object.assign(bias, heights[pass]));
  return { statistics, biases, covariance };
}

function shoreErrorOf({ tracks, profiles }: Network): Partial<SolutionStatistics> {
  const counts = tracks.map(({ sampleCount }) => sampleCount);
  const squares = profiles.fields.map(({ shoreErrorMetres = 0 }) => shoreErrorMetres ** 2);
  const shoreErrorMetres = Math.sqrt(dot(counts, squares) / sum(counts));
  return shoreErrorMetres > 0 ? { shoreErrorMetres } : {};
}

/** What the heights were above, and in which tide system. `cross` has refused a mixture of datums. */
function datumOf(profiles: PassFields[], reference: Reference, tally: Tally): Partial<SolutionStatistics> {
  const [{ anomaly, aboveGeoid, unlocated, lessTopography }] = profiles;
  // Streams that were joined with `cat` have not been compared by `cross`.
  for (const profile of profiles) requireSameTopography(profile, profiles[0]);
  const lessReference = !(anomaly || aboveGeoid || unlocated);
  const systems = new Set(
    profiles.map((pass) => (lessReference ? resultTideSystem(pass.tideSystem, reference) : pass.tideSystem)),
  );
  if (systems.size > 1)
    tally.warn(
      "the heights are not all in one known tide system, so the biases take up the difference; state it with altistream read --tide-system",
    );
  const tideSystem = systems.size === 1 && [...systems][0];
  return {
    ...(anomaly && { anomaly }),
    ...(aboveGeoid && { aboveGeoid }),
    ...(lessTopography && { lessTopography }),
    ...(unlocated && { unlocated }),
    ...(tideSystem && { tideSystem }),
  };
}

function fitBiases(network: Network, { datum, tilt, referencePass }: AdjustOptions): BiasFit {
  if (datum === "pass") return fitWithHeldPass(network, tilt === true, referencePass);
  return fitWithSurface(network, fitCrossovers(network, tilt));
}

/**
 * The spans of time of a pass's rejected samples, as start, end, start, end, … Each reaches halfway to a kept sample.
 */
function rejectedSpans({ timeSeconds: times }: Pass, track: Track, rejected?: Uint8Array): number[] {
  const spans: number[] = [];
  for (let row = 0; rejected && row < times.length; row++) {
    if (!rejected[row]) continue;
    if (!rejected[row - 1]) spans.push(row === 0 ? track.startSeconds : (times[row - 1] + times[row]) / 2);
    if (!rejected[row + 1]) spans.push(row === times.length - 1 ? track.endSeconds : (times[row] + times[row + 1]) / 2);
  }
  return spans;
}

function passBiases({ tracks, profiles, passA, passB }: Network, fit: BiasFit, variances: Float64Array): PassBias[] {
  const sites = sitesOf(profiles, fit.groups);
  const biases = tracks.map((track, pass) => ({
    track,
    biasMetres: fit.solution[pass],
    biasErrorMetres: Math.sqrt(variances[pass]),
    tiltMetresPerSecond: fit.tilted ? fit.solution[tracks.length + pass] : 0,
    tiltErrorMetresPerSecond: fit.tilted ? Math.sqrt(variances[tracks.length + pass]) : 0,
    crossovers: 0,
    group: 0,
    site: sites[pass],
    rejectedSeconds: rejectedSpans(profiles.at(pass), track, fit.rejected?.[pass]),
  }));
  for (let row = 0; row < passA.length; row++) {
    if (fit.weights[row] === 0) continue;
    biases[passA[row]].crossovers++;
    biases[passB[row]].crossovers++;
  }
  for (const [index, passes] of fit.groups.entries()) for (const pass of passes) biases[pass].group = index + 1;
  return biases;
}
