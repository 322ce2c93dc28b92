import { mean } from "../../numerics/statistics.js";
import type { Network } from "./network.js";
import { PassTrends } from "./pass-trends.js";

/**
 * In theory the mean square is 1 at most without tilts. The further 20% is a judgement. It allows for weights that are
 * a little wrong, which among very many passes would otherwise count as tilts.
 */
const MOST_MEAN_SQUARE_WITHOUT_TILTS = 1.2;

/** The mean square must exceed that by this many of its standard errors, which is the customary three-sigma rule. */
const TEST_SIGMAS = 3;

/** A pass whose crossovers' times vary by less than this has no slope to test. */
const LEAST_TIME_VARIANCE_SQUARE_SECONDS = 1;

/**
 * Tests the hypothesis that the passes have no tilts, from the residuals of a fit without them. Under it, each pass's
 * slope over its standard error is a standard normal variable. The mean of n squares of those is χ²/n, with mean 1 and
 * standard error √(2/n). Gives true if the hypothesis is rejected.
 */
export function showsTilts(network: Network, residualMetres: Float64Array, weights: Float64Array): boolean {
  const trends = new PassTrends(network.tracks.length);
  for (let row = 0; row < weights.length; row++) {
    trends.add(network.passA[row], network.offsetASeconds[row], residualMetres[row], weights[row]);
    trends.add(network.passB[row], network.offsetBSeconds[row], -residualMetres[row], weights[row]);
  }
  const squares = trends
    .fit()
    .filter(({ slopeWeight, weight }) => slopeWeight > LEAST_TIME_VARIANCE_SQUARE_SECONDS * weight)
    .map(({ slopeMetresPerSecond, slopeWeight }) => slopeMetresPerSecond ** 2 * slopeWeight);
  return mean(squares) > MOST_MEAN_SQUARE_WITHOUT_TILTS + TEST_SIGMAS * Math.sqrt(2 / squares.length);
}

/**
 * With fewer crossovers than this for each pass, tilts inflate the very variance that `showsTilts` scales them by, and it
 * cannot see them. Both fits are then made and compared, which is quick on so small a network.
 */
export const FEW_CROSSOVERS_A_PASS = 12;

/** The variance of a fit's residuals, allowing for what it has absorbed, and the degrees of freedom that are left. */
export interface Misfit {
  variance: number;
  redundancy: number;
}

/**
 * Fisher's test that the two fits leave the same variance. The logarithm of a variance from n degrees of freedom has a
 * standard error of √(2/n), which is larger by this factor for one from a median.
 */
const MEDIAN_INEFFICIENCY = 1.65;
const LEAST_REDUNDANCY = 3;

export function tiltsFitBetter(without: Misfit, withTilts: Misfit): boolean {
  if (withTilts.redundancy < LEAST_REDUNDANCY) return false;
  const error =
    MEDIAN_INEFFICIENCY *
    Math.sqrt(2 / withTilts.redundancy - 2 / Math.max(without.redundancy, withTilts.redundancy + 1));
  return Math.log(without.variance / withTilts.variance) > TEST_SIGMAS * error;
}
