/*
 * The `levels` stage fits the level model (model.ts) to a solution. By then `water` has found the water and `adjust` the
 * surface, so each overflight has one reading: its height above that surface.
 *
 * TM-100730 has no such program: it took the biases for orbit error and threw them away.
 */

import { DataError } from "../../common/errors.js";
import type { Track } from "../../model/crossover.js";
import { FLAGS } from "../../model/flags.js";
import { type LevelSeries, USED, type WaterLevel } from "../../model/levels.js";
import { Rejection, rejectionName } from "../../model/pass.js";
import { type PassBias, type Solution, whollyRejected } from "../../model/solution.js";
import { dot, mean, median, quadraticForm, robustSigma } from "../../numerics/statistics.js";
import { byOverflight, trackOver } from "./beams.js";
import { longTermChange } from "./long-term.js";
import { fitLevels } from "./model.js";
import { listedOffsets } from "./offsets.js";
import type { Overflight } from "./parameters.js";
import { isOnWater, readingsOf, usualNoise } from "./readings.js";
import { levelWarnings } from "./warnings.js";

/** The beams of an overflight differ by at least this much, which is the usual error of a geoid between them. */
const LEAST_BEAM_SPREAD_METRES = 0.05;

type Row = Overflight & { flag: string };

export function levelSeries(solution: Solution): LevelSeries {
  const rows = rowsOf(solution);
  if (rows.every(({ flag }) => flag !== USED)) throw new DataError("no pass of the solution measured a level");
  const { fitted, datumMission, terms, offsetMetres, offsetCovariance } = fitLevels(rows);
  const errorOf = (shares: number[]): number => Math.sqrt(quadraticForm(offsetCovariance, shares));
  const sharesOf = (index: number): number[] =>
    terms.map(({ members, datumShare }) => Number(members.has(index)) - datumShare);

  const levels = rows.map(({ track, readings: [reading], flag }, index): WaterLevel => {
    const { water, passErrorMetres, ...curve } = fitted[index];
    const ownOffset = reading ? dot(sharesOf(index), offsetMetres) : Number.NaN;
    const levelMetres = reading?.metres - ownOffset;
    return {
      track,
      levelMetres,
      // A stray is a blunder or a brief flood, and its error says that either may be so.
      levelErrorMetres: water
        ? Math.hypot(passErrorMetres, errorOf(sharesOf(index)))
        : Math.abs(levelMetres - curve.smoothedMetres),
      ...curve,
      offsetMetres: ownOffset,
      flag: reading && !water ? FLAGS.stray : flag,
    };
  });
  const offsets = listedOffsets(
    terms,
    rows.map(({ track, flag }) => (flag === USED ? track.mission : undefined)),
  ).map(({ shares, ...named }) => ({
    ...named,
    offsetMetres: dot(shares, offsetMetres),
    errorMetres: errorOf(shares),
  }));
  const used = levels.flatMap((level, index) => (level.flag === USED ? { ...level, shares: sharesOf(index) } : []));
  const warnings = levelWarnings(levels, offsets);
  return { levels, datumMission, offsets, ...longTermChange(used, offsetCovariance), warnings };
}

/** The passes of a series that measured a level. */
export function measuredLevels({ levels }: LevelSeries): WaterLevel[] {
  return levels.filter(({ levelMetres }) => Number.isFinite(levelMetres));
}

function rowsOf({ biases, unused = [] }: Solution): Row[] {
  const passes: { track: Track; rejection: number; bias?: PassBias }[] = [
    ...biases.map((bias) => ({ track: bias.track, rejection: whollyRejected(bias) ? Rejection.disagrees : 0, bias })),
    ...unused,
  ];
  return byOverflight(passes).map((beams) => {
    const measured = beams.flatMap(({ rejection, bias }) => (rejection === 0 && bias) || []);
    if (measured.length > 0) return { ...overflightOf(measured), flag: USED };
    return { track: trackOver(beams), site: 0, readings: [], flag: rejectionName(beams[0].rejection) };
  });
}

/**
 * The beams share their orbit, tides and air, so their mean keeps the error of one, and gains their disagreement. A
 * solution of an earlier release has only biases, and perhaps no sites.
 */
function overflightOf(beams: PassBias[]): Overflight {
  const heights = Float64Array.from(beams, ({ biasMetres, shrinkageMetres = 0 }) => biasMetres + shrinkageMetres);
  const noise = usualNoise(Math.max(LEAST_BEAM_SPREAD_METRES, robustSigma(heights, median(heights))));
  const [{ metres }] = readingsOf(heights, noise, 1);
  const isWater = (_: unknown, beam: number): boolean => isOnWater(heights[beam] - metres, noise);
  const [used, misses] = [beams.filter(isWater), heights.filter(isWater).map((height) => height - metres)];
  const ownError = mean(used.map((beam) => beam.heightErrorMetres ?? beam.biasErrorMetres));
  const variance = ownError ** 2 + dot(misses, misses) / Math.max(1, used.length * (used.length - 1));
  const track = trackOver(used);
  return { track, site: used[0].site ?? 0, readings: [{ metres, variance, support: track.sampleCount }] };
}
