/*
 * Fits the error that changes along a pass and is new on the next: eddies, wind set-up and wet air. Differences between
 * passes at one place are free of the geoid, so the mean product of two such differences on one pass, against the time
 * between them, is that error's covariance. Crossovers give the differences or, where they lie at too few places,
 * repeats of a ground track do.
 */

import { jordanGeoid } from "../../collocation/covariance-model/jordan.js";
import { addToList } from "../../common/lists.js";
import { type AlongTrackError, USUAL_CORRELATION_SECONDS, usualAlongTrackError } from "../../model/along-track.js";
import { middleSeconds } from "../../model/crossover.js";
import type { Pass } from "../../model/pass.js";
import { minimize } from "../../numerics/minimize.js";
import { intervalOf } from "../../numerics/spline.js";
import { clamp, dot, robustSigma, sum } from "../../numerics/statistics.js";
import type { BiasFit } from "./crossover-fit.js";
import type { Network } from "./network.js";

/** One pass's height less another's, after their biases and tilts. */
interface Difference {
  seconds: number;
  metres: number;
  partner: number;
}

/** The mean product of the differences in one class of lags, and how many independent products it is worth. */
interface LagClass {
  seconds: number;
  covariance: number;
  count: number;
}

interface Products {
  classes: LagClass[];
  /** Of the differences, which sets the noise of their products. */
  differenceVariance: number;
}

/** The lags are classed in steps of √2, from 3 km to 200 km. Beyond that the tilts have absorbed too much. */
const LEAST_LAG_SECONDS = 0.45;
const LAG_CLASSES = 12;

/** These bound the time. They give each class some ten thousand products. */
const MOST_PASSES = 1000;
const MOST_DIFFERENCES = 40;

/** Differences are clipped at this many robust sigmas, so that a few blunders cannot decide a class. */
const CLIP_SIGMAS = 3.5;

/** Crossovers serve if they give this many products at lags under this. Both numbers are judgements. */
const LEAST_SHORT_PRODUCTS = 100;
const SHORT_LAG_SECONDS = 6;

/**
 * The priors of the two unknowns are log-normal. The variance is expected within a factor of e of the unmodelled error's,
 * plus this share of the differences', and the time within a factor of two of the usual one. All are judgements.
 */
const LEAST_VARIANCE_SHARE = 0.005;
const PRIOR_LOG_SIGMAS = [1, Math.LN2];

export function fitAlongTrackError(network: Network, fit: BiasFit, residualMetres: Float64Array): AlongTrackError {
  const shortProducts = ({ classes }: Products): number =>
    sum(classes.map(({ seconds, count }) => (seconds < SHORT_LAG_SECONDS ? count : 0)));
  let products = lagProducts(network, crossoverDifferences(network, fit, residualMetres), false);
  if (shortProducts(products) < LEAST_SHORT_PRODUCTS) {
    const repeats = lagProducts(network, repeatDifferences(network, fit), true);
    if (shortProducts(repeats) > shortProducts(products)) products = repeats;
  }
  const { classes, differenceVariance } = products;
  if (!(differenceVariance > 0)) return usualAlongTrackError(fit.unmodelledMetres);

  const errorOf = ([variance, time]: number[]): AlongTrackError => ({
    sigmaMetres: Math.sqrt(
      (fit.unmodelledMetres ** 2 + LEAST_VARIANCE_SHARE * differenceVariance) * Math.exp(variance),
    ),
    correlationSeconds: USUAL_CORRELATION_SECONDS * Math.exp(time),
  });
  const weights = classes.map(({ count }) => count / differenceVariance ** 2);
  const cost = (unknowns: number[]): number => {
    const { sigmaMetres, correlationSeconds } = errorOf(unknowns);
    const misses = classes.map(
      ({ seconds, covariance }) => sigmaMetres ** 2 * jordanGeoid(seconds / correlationSeconds) - covariance,
    );
    // The biases have absorbed each pass's mean error, which lowers all the products by a constant.
    const absorbed = clamp(dot(weights, misses) / sum(weights) || 0, 0, sigmaMetres ** 2);
    const prior = sum(unknowns.map((unknown, nth) => (unknown / PRIOR_LOG_SIGMAS[nth]) ** 2));
    return (
      prior +
      dot(
        weights,
        misses.map((miss) => (miss - absorbed) ** 2),
      )
    );
  };
  const { sigmaMetres, correlationSeconds } = errorOf(minimize(cost, [0, 0], 0.5, 1e-4));
  return {
    sigmaMetres: Number(sigmaMetres.toPrecision(3)),
    correlationSeconds: Number(correlationSeconds.toPrecision(3)),
  };
}

function crossoverDifferences(
  network: Network,
  { weights }: BiasFit,
  residualMetres: Float64Array,
): Map<number, Difference[]> {
  const { tracks, passA, passB, offsetASeconds, offsetBSeconds } = network;
  const stride = Math.ceil(tracks.length / MOST_PASSES);
  const differences = new Map<number, Difference[]>();
  for (let row = 0; row < weights.length; row++) {
    if (weights[row] === 0) continue;
    const [a, b, metres] = [passA[row], passB[row], residualMetres[row]];
    if (a % stride === 0) addToList(differences, a, { seconds: offsetASeconds[row], metres, partner: b });
    if (b % stride === 0) addToList(differences, b, { seconds: offsetBSeconds[row], metres: -metres, partner: a });
  }
  return differences;
}

/** Each pass less a repeat of it, at the same latitudes. The repeat is half the record away, since eddies last for weeks. */
function repeatDifferences({ tracks, profiles }: Network, { solution, tilted }: BiasFit): Map<number, Difference[]> {
  const stride = Math.ceil(tracks.length / MOST_PASSES);
  const adjusted = (pass: number, profile: Pass, row: number): number =>
    profile.heightMetres[row] -
    solution[pass] -
    (tilted ? solution[tracks.length + pass] * (profile.timeSeconds[row] - middleSeconds(tracks[pass])) : 0);
  const differences = new Map<number, Difference[]>();
  const repeats = new Map<string, number[]>();
  for (const [pass, { mission, number }] of tracks.entries()) addToList(repeats, `${mission}/${number}`, pass);
  const pairs = [...repeats.values()].flatMap((passes) =>
    passes.map((pass, nth) => [pass, passes[(nth + (passes.length >> 1)) % passes.length]]),
  );
  for (const [pass, partner] of pairs) {
    if (pass % stride !== 0 || tracks[partner].cycle === tracks[pass].cycle) continue;
    const [own, other] = [profiles.at(pass), profiles.at(partner)];
    const sign = Math.sign((other.latitudeDegrees.at(-1) as number) - other.latitudeDegrees[0]);
    const rising = other.latitudeDegrees.map((latitude) => sign * latitude);
    for (let row = 0; sign !== 0 && row < own.timeSeconds.length; row++) {
      const before = intervalOf(rising, sign * own.latitudeDegrees[row]);
      const share = (sign * own.latitudeDegrees[row] - rising[before]) / (rising[before + 1] - rising[before]);
      if (!(share >= 0 && share <= 1) || other.timeSeconds[before + 1] - other.timeSeconds[before] > 2) continue;
      const metres =
        adjusted(pass, own, row) -
        (1 - share) * adjusted(partner, other, before) -
        share * adjusted(partner, other, before + 1);
      addToList(differences, pass, { seconds: own.timeSeconds[row], metres, partner });
    }
  }
  return differences;
}

/**
 * At crossovers, only products with two different partners are taken, so that the partners' errors cancel. A repeat has
 * one partner, whose error is as large as the pass's own, so its products are halved.
 */
function lagProducts({ tracks }: Network, differences: Map<number, Difference[]>, repeats: boolean): Products {
  const drawn = [...differences].map(([pass, all]) => {
    const stride = all.length / Math.min(all.length, MOST_DIFFERENCES);
    return { pass, own: all.filter((_, nth) => nth % stride < 1) };
  });
  const sigma = robustSigma(drawn.flatMap(({ own }) => own.map(({ metres }) => metres)));
  const limit = CLIP_SIGMAS * sigma;
  const classes = Array.from({ length: LAG_CLASSES }, () => ({
    seconds: 0,
    covariance: 0,
    count: 0,
    passes: new Set<number>(),
  }));
  for (const { pass, own } of drawn) {
    // Differences less than two samples apart share the noise of those samples.
    const { startSeconds, endSeconds, sampleCount } = tracks[pass];
    const leastLag = Math.max(LEAST_LAG_SECONDS, (1.9 * (endSeconds - startSeconds)) / sampleCount);
    for (let one = 1; one < own.length; one++) {
      for (let other = 0; other < one; other++) {
        const lag = Math.abs(own[one].seconds - own[other].seconds);
        const sums = classes[Math.floor(2 * Math.log2(lag / LEAST_LAG_SECONDS))];
        if (lag < leastLag || !sums || (!repeats && own[one].partner === own[other].partner)) continue;
        sums.seconds += lag;
        sums.covariance +=
          (clamp(own[one].metres, -limit, limit) * clamp(own[other].metres, -limit, limit)) / (repeats ? 2 : 1);
        sums.count++;
        sums.passes.add(pass);
      }
    }
  }
  // The products of one pass are correlated, so a pass counts for four at most in each class.
  const filled = classes
    .filter(({ count }) => count > 0)
    .map(({ seconds, covariance, count, passes }) => ({
      seconds: seconds / count,
      covariance: covariance / count,
      count: Math.min(count, 4 * passes.size),
    }));
  return { classes: filled, differenceVariance: sigma ** 2 };
}
