/* Joins the adjusted swaths to the solution of the tracks, on one datum, and says what error stays in their stack. */

import { jordanGeoid } from "../../collocation/covariance-model/jordan.js";
import type { Tally } from "../../common/tally.js";
import { compareTracks } from "../../model/crossover.js";
import { filterSamples } from "../../model/pass.js";
import {
  alongTrackErrorOf,
  biasAt,
  isRejectedAt,
  type PassBias,
  parameterCount,
  type Solution,
} from "../../model/solution.js";
import { betweenKnots, KNOT_SECONDS, type StackError } from "../../model/swath.js";
import { GROUND_METRES_PER_SECOND } from "../../model/time.js";
import { mean, median, rootMeanSquare } from "../../numerics/statistics.js";
import { MOST_COVARIANCE_PARAMETERS } from "./datum.js";
import type { Profiles } from "./profiles.js";
import { type FittedSwath, fitSwaths, type SwathFit, type SwathProfile, type TrackHeights } from "./swath-fit.js";

/** The integral of Jordan's correlation along a line, in correlation distances. */
const LINE_INTEGRAL = 16 / 3;

/** The moving water's correlation distance is kept within these. Where it is not measured, it is the least. */
const [LEAST_DISTANCE_METRES, MOST_DISTANCE_METRES] = [10_000, 40_000];

/** Where few swaths meet, their errors go unseen. They are taken to be this at least. */
const LEAST_INSTRUMENT_METRES = 0.03;

/**
 * Tracks count at this share of their weight, which is a judgement. Their repeats share eddies and the error of
 * interpolating between ties, and collocation uses them again.
 */
const TRACK_SHARE = 0.15;

/** About this many ties lie within one eddy, and so share its height. */
const TIES_AN_EDDY = 70;

/** `tracks` is the solution of the other passes, which may be none, and `profiles` are theirs. */
export function withSwaths(tracks: Solution, profiles: Profiles, given: SwathProfile[], tally: Tally): Solution {
  const fit = fitSwaths(given, trackHeights(tracks, profiles));
  tally.count("swaths", given.length);
  tally.count("swathTies", fit.tieCounts.length);
  const lastOf = (number: (bias: PassBias) => number): number =>
    tracks.biases.reduce((last, bias) => Math.max(last, number(bias)), 0);
  let [lastGroup, lastSite] = [lastOf(({ group }) => group), lastOf(({ site = 0 }) => site)];
  // Unless tracks tie them, the swaths are put on the reference, as the tracks are.
  const hasTracks = fit.groups.some((members) => members.length > 1 && members.includes(given.length));
  const datumMetres = hasTracks ? 0 : mean(fit.swaths.flatMap((swath) => [...adjustedMetres(swath)]));
  const added = fit.groups.flatMap((members) => {
    const swaths = members.flatMap((member) => fit.swaths.at(member) ?? []);
    const isTied = members.length > swaths.length;
    if (swaths.length === 0) return [];
    const [group, site] = isTied ? [1, 1] : [++lastGroup, ++lastSite];
    return swaths.map(({ track, biasMetres, knotsMetres, ties }): PassBias => {
      const biasErrorMetres = Math.sqrt(
        fit.misfitMetres ** 2 / ties.length + fit.movingMetres ** 2 / (1 + ties.length / TIES_AN_EDDY),
      );
      const untilted = { tiltMetresPerSecond: 0, tiltErrorMetresPerSecond: 0, crossovers: 0, rejectedSeconds: [] };
      return { track, biasMetres: biasMetres + datumMetres, biasErrorMetres, ...untilted, group, site, knotsMetres };
    });
  });
  const biases = [...tracks.biases, ...added].sort((one, other) => compareTracks(one.track, other.track));
  const stackError = stackErrorOf(fit);
  const solution = { ...tracks, biases, statistics: { ...tracks.statistics, stackError } };
  return { ...solution, covariance: widenedCovariance(tracks, solution) };
}

/** A swath's heights at its ties, less the reference, its bias and its knots. */
function adjustedMetres({ track, profile, biasMetres, knotsMetres }: FittedSwath): Float64Array {
  const { heightMetres, timeSeconds, crossTrackMetres } = profile;
  return heightMetres.map(
    (height, row) =>
      height - biasMetres - betweenKnots(knotsMetres, timeSeconds[row] - track.startSeconds, crossTrackMetres[row]),
  );
}

function* trackHeights({ biases, statistics }: Solution, profiles: Profiles): Generator<TrackHeights> {
  const { sigmaMetres, correlationSeconds } = alongTrackErrorOf(statistics);
  for (const [pass, whole] of profiles.entries()) {
    const bias = biases[pass];
    if (bias.group !== 1) continue;
    const profile = filterSamples(whole, (row) => !isRejectedAt(bias.rejectedSeconds, whole.timeSeconds[row]));
    const heightMetres = profile.heightMetres.map((height, row) => height - biasAt(bias, profile.timeSeconds[row]));
    // A profile has about one sample a second, and those within one eddy share its error.
    const variance = median(profile.sigmaMetres) ** 2 + LINE_INTEGRAL * correlationSeconds * sigmaMetres ** 2;
    yield { ...profile, heightMetres, weight: TRACK_SHARE / variance };
  }
}

function stackErrorOf({ swaths, tieCounts, movingMetres, movingCorrelation }: SwathFit): StackError {
  const moving = swaths.map((swath) => swath.movingMetres);
  // A swath whose errors are far above the usual has little weight in the surface, so it counts as a usual one.
  const sizes = swaths.map(({ instrumentMetres }) => rootMeanSquare(instrumentMetres));
  const usualMetres = median(sizes);
  const instrument = swaths.map(({ instrumentMetres }, swath) =>
    instrumentMetres.map((metres) => metres * (sizes[swath] > 2 * usualMetres ? usualMetres / sizes[swath] : 1)),
  );
  /**
   * The stack keeps the mean of its swaths' errors, which is one swath's over the root of their number at least. Eddies
   * outlast a cycle, so it may be more, and the difference between the earlier and the later half of the swaths shows that.
   */
  function leftInStack(errors: Float64Array[], ownMetres: number): number {
    const [seen, halves] = [new Int32Array(tieCounts.length), new Float64Array(tieCounts.length)];
    for (const [swath, { ties }] of swaths.entries())
      for (const [row, tie] of ties.entries())
        halves[tie] += (Math.sign(2 * seen[tie]++ + 1 - tieCounts[tie]) * errors[swath][row]) / tieCounts[tie];
    const independent = ownMetres * Math.sqrt(mean(Array.from(tieCounts, (count) => 1 / count)));
    return Number(Math.max(independent, rootMeanSquare(halves)).toPrecision(3));
  }
  const correlationAt = (metres: number): number => jordanGeoid((KNOT_SECONDS * GROUND_METRES_PER_SECOND) / metres);
  let distanceMetres = LEAST_DISTANCE_METRES;
  while (distanceMetres < MOST_DISTANCE_METRES && correlationAt(distanceMetres) < movingCorrelation)
    distanceMetres += 500;
  const instrumentMetres = leftInStack(instrument, Math.max(usualMetres, LEAST_INSTRUMENT_METRES));
  return { sigmaMetres: leftInStack(moving, movingMetres), distanceMetres, instrumentMetres };
}

/** The tracks' covariance in the order of all the passes, with the swaths' errors standing alone. */
function widenedCovariance(tracks: Solution, all: Solution): Float64Array | undefined {
  const [oldSize, size] = [parameterCount(tracks), parameterCount(all)];
  if ((oldSize > 0 && !tracks.covariance) || size > MOST_COVARIANCE_PARAMETERS) return undefined;
  const covariance = new Float64Array(size * size);
  const places = [...all.biases.keys()].filter((pass) => !all.biases[pass].knotsMetres);
  if (all.statistics.tilted) places.push(...places.map((pass) => all.biases.length + pass));
  for (const [pass, { biasErrorMetres }] of all.biases.entries()) covariance[pass * (size + 1)] = biasErrorMetres ** 2;
  tracks.covariance?.forEach((value, at) => {
    covariance[places[Math.floor(at / oldSize)] * size + places[at % oldSize]] = value;
  });
  return covariance;
}
