/*
 * The `levels` stage turns a solution's biases into the water level through time. A bias is the level, plus the offsets
 * of its mission and track, plus an error that the whole pass shares, mostly the orbit's. The level changes smoothly,
 * the offsets are constant and the error is new on each pass, so a curve through time separates them.
 *
 * TM-100730 has no such program: it took the biases for orbit error and threw them away.
 */
import { DataError } from "../../common/errors.js";
import { compareTracks, middleSeconds, type Track } from "../../model/crossover.js";
import { type LevelSeries, USED, type WaterLevel } from "../../model/levels.js";
import { Rejection, rejectionName } from "../../model/pass.js";
import { type Solution, whollyRejected } from "../../model/solution.js";
import { SECONDS_PER_DAY } from "../../model/time.js";
import { dot } from "../../numerics/statistics.js";
import { joinBeams, type Measurement } from "./beams.js";
import { fitCurve, type Reading } from "./curve.js";
import { longTermChange } from "./long-term.js";
import { listedOffsets, offsetTerms } from "./offsets.js";

const STRAY_FLAG = "far from the curve";

type Row = Reading & Measurement;

export function levelSeries(solution: Solution): LevelSeries {
  const rows = rowsOf(solution);
  if (rows.every(({ flag }) => flag !== USED)) throw new DataError("no pass of the solution measured a level");
  const { datumMission, terms } = offsetTerms(rows);
  const curve = fitCurve(rows, terms);
  const covariance = curve.coefficientCovariance.slice(0, terms.length).map((row) => row.slice(0, terms.length));
  const errorOf = (shares: number[]): number =>
    Math.sqrt(
      dot(
        shares,
        covariance.map((row) => dot(row, shares)),
      ),
    );
  const sharesOf = (index: number): number[] =>
    terms.map(({ members, datumShare }) => Number(members.has(index)) - datumShare);

  const levels = rows.map(({ track, biasMetres, flag }, index): WaterLevel => {
    const shares = sharesOf(index);
    const offsetMetres = flag === USED ? dot(shares, curve.coefficients) : Number.NaN;
    const levelMetres = biasMetres - offsetMetres;
    const isStray = curve.strays.has(index);
    return {
      track,
      levelMetres,
      // A stray is a blunder or a brief flood, and its error says that either may be so.
      levelErrorMetres: isStray
        ? Math.abs(levelMetres - curve.values[index])
        : Math.hypot(curve.passErrors[index], errorOf(shares)),
      smoothedMetres: curve.values[index],
      smoothedErrorMetres: curve.errors[index],
      offsetMetres,
      flag: isStray ? STRAY_FLAG : flag,
    };
  });
  const offsets = listedOffsets(
    terms,
    rows.map(({ mission, flag }) => (flag === USED ? mission : undefined)),
  ).map(({ shares, ...named }) => ({
    ...named,
    offsetMetres: dot(shares, curve.coefficients),
    errorMetres: errorOf(shares),
  }));
  const used = levels.flatMap(({ flag, levelMetres }, index) =>
    flag === USED ? { day: rows[index].day, levelMetres, shares: sharesOf(index) } : [],
  );
  return { levels, datumMission, offsets, ...longTermChange(used, covariance) };
}

/** The passes of a series that measured a level. */
export function measuredLevels({ levels }: LevelSeries): WaterLevel[] {
  return levels.filter(({ levelMetres }) => Number.isFinite(levelMetres));
}

/** Every overflight, in time order. A solution of an earlier release has no sites, and all its passes are taken to share one. */
function rowsOf({ biases, unused = [] }: Solution): Row[] {
  const lost = (track: Track, rejection: number) => ({
    track,
    biasMetres: Number.NaN,
    biasErrorMetres: Number.NaN,
    flag: rejectionName(rejection),
  });
  const passes = joinBeams([
    ...biases.map((bias) => {
      const { track, biasMetres, biasErrorMetres, site = 0 } = bias;
      return whollyRejected(bias)
        ? lost(track, Rejection.disagrees)
        : { track, biasMetres, biasErrorMetres, site, flag: USED };
    }),
    ...unused.map(({ track, rejection }) => lost(track, rejection)),
  ]).sort(
    (first, second) =>
      middleSeconds(first.track) - middleSeconds(second.track) || compareTracks(first.track, second.track),
  );
  return passes.map((pass) => ({
    ...pass,
    mission: pass.track.mission,
    day: middleSeconds(pass.track) / SECONDS_PER_DAY,
  }));
}
