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
