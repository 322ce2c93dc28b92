import { middleSeconds } from "../model/crossover.js";
import type { WaterLevel } from "../model/levels.js";
import { type Solution, whollyRejected } from "../model/solution.js";
import { SECONDS_PER_DAY } from "../model/time.js";
import { minimize } from "../numerics/minimize.js";
import { extent, median, robustSigma } from "../numerics/statistics.js";
import { smoothTrend, type TrendProblem, trendCost } from "../numerics/trend.js";

/** The best orbits and corrections still shift a whole pass by this much. */
const LEAST_PASS_ERROR_METRES = 0.015;

/** With fewer passes than this, scatter cannot be told from change. */
const LEAST_PASSES = 5;

/** The scatter is fitted to this many passes at most, evenly drawn. */
const MOST_FITTED = 4000;

/** A pass this far from the curve is a blunder or a flood, and its error says that either may be so. */
const STRAY_SIGMAS = 4;

/**
 * The water level through time. A bias is the level plus an error that the whole pass shares, mostly the orbit's.
 * No crossover can part the two, but time can: the level changes smoothly, and the error anew with each pass.
 */
export function waterLevels({ biases }: Solution): WaterLevel[] {
  const ordered = biases
    .filter((bias) => !whollyRejected(bias))
    .sort((first, second) => middleSeconds(first.track) - middleSeconds(second.track));
  const missions = [...new Set(ordered.map(({ track }) => track.mission))];
  const levels = ordered.map(({ biasMetres }) => biasMetres);
  const [lowest, highest] = extent(levels);
  const scatter = Math.max(LEAST_PASS_ERROR_METRES, robustSigma(levels, median(levels)));
  const days = ordered.map(({ track }) => (middleSeconds(track) - ordered[0].track.startSeconds) / SECONDS_PER_DAY);

  // The unknowns are logarithms: of the roughness, against a change by the scatter in 100 days, and of each mission's error.
  const problemOf = (stride: number): ((unknowns: number[]) => TrendProblem) => {
    const drawn = <Value>(values: Value[]): Value[] => values.filter((_, index) => index % stride === 0);
    const [x, y] = [Float64Array.from(drawn(days)), Float64Array.from(drawn(levels))];
    const own = Float64Array.from(drawn(ordered), (bias) => bias.biasErrorMetres ** 2 + LEAST_PASS_ERROR_METRES ** 2);
    const missionOf = drawn(ordered).map(({ track }) => missions.indexOf(track.mission));
    const wide = 100 * (highest - lowest + scatter) ** 2;
    return ([roughness, ...errors]) => {
      const shared = errors.map((error) => (scatter * Math.exp(error)) ** 2);
      return {
        x,
        y,
        variances: own.map((variance, index) => variance + shared[missionOf[index]]),
        roughness: (scatter * Math.exp(roughness)) ** 2 / 100 ** 3,
        firstVariances: [wide, wide / 100 ** 2],
      };
    };
  };
  let unknowns = new Array<number>(1 + missions.length).fill(0);
  if (ordered.length >= LEAST_PASSES) {
    const drawn = problemOf(Math.ceil(ordered.length / MOST_FITTED));
    const cost = (point: number[]): number =>
      point.reduce((sum, unknown) => sum + (unknown / 4) ** 2, trendCost(drawn(point)));
    // The likelihood can have two peaks: all scatter, and all change.
    const found = [unknowns, [1, ...missions.map(() => -3)]].map((start) => minimize(cost, start, 1, 0.01));
    unknowns = cost(found[0]) <= cost(found[1]) ? found[0] : found[1];
  }
  const problem = problemOf(1)(unknowns);
  const { values, errors } = smoothTrend(problem);
  return ordered.map(({ track, biasMetres }, index) => {
    const [error, off] = [Math.sqrt(problem.variances[index]), Math.abs(biasMetres - values[index])];
    return {
      track,
      levelMetres: biasMetres,
      levelErrorMetres: off > STRAY_SIGMAS * error ? off : error,
      smoothedMetres: values[index],
      smoothedErrorMetres: errors[index],
    };
  });
}
