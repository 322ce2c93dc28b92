/*
 * Chooses one flat surface from each pass, or none, so that together they make the likeliest history of a lake. It is
 * Viterbi's search, in which each surface keeps the Kalman state (level and rate) of the best history that ends on it.
 * All histories compete over the whole record, so the choice cannot start on the land and stay there.
 *
 * A history's score is its log likelihood against the hypothesis that all passes are lost. The numbers below are
 * judgements, and weak ones: a pass on the water outscores a lost one by a factor of several hundred.
 */
import { median } from "../../numerics/statistics.js";
import type { FlatSurface } from "./surfaces.js";

export interface Overflight {
  day: number;
  sampleCount: number;
  spreadMetres: number;
  /** Best supported first. */
  surfaces: FlatSurface[];
}

export interface History {
  score: number;
  /** For each pass, the surface that is the water, or undefined if the pass is lost. */
  water: (FlatSurface | undefined)[];
}

/** One pass in ten is lost whole, and its heights may then lie anywhere within this range. */
const FOUND_ODDS = 9;
const LOST_RANGE_METRES = 50;

/**
 * The chance of a flood or a release between two passes, and the chance that one which has begun goes on. Its size has
 * Student's distribution with two degrees of freedom, and this scale.
 */
const JUMP_CHANCE = 0.03;
const FURTHER_JUMP_CHANCE = 0.3;
const JUMP_SCALE_METRES = 0.7;

/** The sigma of the level's rate when nothing is known of it. */
const FIRST_RATE_METRES_PER_DAY = 0.03;

/** How far the level strays from a straight line in a month, and how far a pass misses it. The likeliest pair is used. */
const MONTHLY_CHANGES_METRES = [0.01, 0.05, 0.25, 1];
const PASS_ERRORS_METRES = [0.05, 0.15, 0.5, 1.5];

/** Only the best histories are carried on, and this many are plenty to outlast a run of lost passes. */
const KEPT_HISTORIES = 24;

/** The end of a history: its last surface, and the Kalman state there. */
interface Ending {
  before?: Ending;
  pass: number;
  surface: FlatSurface;
  score: number;
  jumped: boolean;
  day: number;
  level: number;
  rate: number;
  levelVariance: number;
  covariance: number;
  rateVariance: number;
}

/** The passes must be in time order. `usualShare` is the share of a pass's samples that its best surface usually has. */
export function followWater(passes: Overflight[], usualShare: number): History {
  let best: Ending | undefined;
  for (const change of MONTHLY_CHANGES_METRES) {
    for (const error of PASS_ERRORS_METRES) {
      const ending = bestEnding(passes, usualShare, (3 * change ** 2) / 30 ** 3, error ** 2);
      if (ending && ending.score > (best?.score ?? Number.NEGATIVE_INFINITY)) best = ending;
    }
  }
  const water = new Array<FlatSurface | undefined>(passes.length).fill(undefined);
  for (let ending = best; ending; ending = ending.before) water[ending.pass] = ending.surface;
  return { score: best?.score ?? 0, water };
}

export function usualBestShare(passes: Overflight[]): number {
  return median(passes.map(({ surfaces, sampleCount }) => surfaces[0].support / sampleCount));
}

function bestEnding(
  passes: Overflight[],
  usualShare: number,
  roughness: number,
  passVariance: number,
): Ending | undefined {
  let endings: Ending[] = [];
  for (const [pass, { day, sampleCount, spreadMetres, surfaces }] of passes.entries()) {
    const added = surfaces.map((surface) => {
      // A few samples can agree by chance, so a surface with less than the usual support counts for much less.
      const credit = Math.log(FOUND_ODDS) + 2 * Math.log(Math.min(1, surface.support / sampleCount / usualShare));
      const variance = passVariance + spreadMetres ** 2 / surface.support;
      let best: Ending = {
        pass,
        surface,
        day,
        score: credit,
        jumped: false,
        level: surface.levelMetres,
        rate: 0,
        levelVariance: variance,
        covariance: 0,
        rateVariance: FIRST_RATE_METRES_PER_DAY ** 2,
      };
      for (const before of endings) best = betterEnding(best, before, credit, variance, roughness);
      return best;
    });
    endings = [...endings, ...added].sort((first, second) => second.score - first.score).slice(0, KEPT_HISTORIES);
  }
  return endings[0];
}

/** Carries the history `before` on to the surface of `rival`, smoothly or by a jump, and gives the better of the two. */
function betterEnding(rival: Ending, before: Ending, credit: number, variance: number, roughness: number): Ending {
  const { pass, surface, day } = rival;
  const step = day - before.day;
  const rateVariance = before.rateVariance + roughness * step;
  const covariance = before.covariance + step * (before.rateVariance + (roughness * step) / 2);
  const smoothVariance =
    before.levelVariance + step * (2 * before.covariance + step * (before.rateVariance + (roughness * step) / 3));
  const predicted = before.level + step * before.rate;
  const miss = surface.levelMetres - predicted;

  const expected = smoothVariance + variance;
  const chance = before.jumped ? FURTHER_JUMP_CHANCE : JUMP_CHANCE;
  const smooth = ((1 - chance) * Math.exp((-0.5 * miss * miss) / expected)) / Math.sqrt(2 * Math.PI * expected);
  const tail = 2 + (miss / JUMP_SCALE_METRES) ** 2;
  const jump = chance / (JUMP_SCALE_METRES * tail * Math.sqrt(tail));
  const score = before.score + credit + Math.log(LOST_RANGE_METRES * (smooth + jump));
  if (score <= rival.score) return rival;

  const levelVariance = smoothVariance + (jump > smooth ? miss * miss : 0);
  const total = levelVariance + variance;
  return {
    before,
    pass,
    surface,
    day,
    score,
    jumped: jump > smooth,
    level: predicted + (levelVariance * miss) / total,
    rate: before.rate + (covariance * miss) / total,
    levelVariance: (levelVariance * variance) / total,
    covariance: (covariance * variance) / total,
    rateVariance: rateVariance - (covariance * covariance) / total,
  };
}
