import { DAYS_PER_YEAR } from "../../model/time.js";
import { minimize } from "../../numerics/minimize.js";
import { extent, median, robustSigma } from "../../numerics/statistics.js";
import { type Pattern, smoothTrend, type Trend, type TrendProblem, trendCost } from "../../numerics/trend.js";
import type { OffsetTerm } from "./offsets.js";

/** One pass, as the curve sees it. */
export interface Reading {
  day: number;
  mission: string;
  /** NaN for a pass that measured nothing. */
  biasMetres: number;
  biasErrorMetres: number;
}

export interface Curve extends Trend {
  /** The error of each pass's level: that of its bias, with its mission's scatter about the curve. */
  passErrors: Float64Array;
  /** The passes that were left out for lying too far from the curve. */
  strays: Set<number>;
}

/** The best orbits and corrections still shift a whole pass by this much. */
const LEAST_PASS_ERROR_METRES = 0.015;

/** With fewer passes than this, scatter cannot be told from change. */
const LEAST_PASSES = 5;

/** The variances are fitted to this many passes at most, evenly drawn, to bound the time. */
const MOST_FITTED = 1500;

/**
 * A pass this far from what the others predict is a stray, and a step this large is a flood or a release. The limits
 * are judgements: normal noise passes them once in 16,000 passes and once in 2,000 steps.
 */
const STRAY_SIGMAS = 4;
const JUMP_SIGMAS = 3.5;

/** One fault raises the scores of its neighbours, so a round takes only the worst within this many passes. */
const FAULT_REACH = 4;
const MOST_ROUNDS = 8;

/** Before the data are seen, two missions differ by about this much, and so does the geoid's error at two tracks. */
const MISSION_OFFSET_METRES = 0.5;
const TRACK_OFFSET_METRES = 0.1;

/**
 * Fits the level's curve, a yearly wave and the offsets to the passes, which must be in time order. The variances come
 * from the likelihood. Strays and jumps are found in turn with them, since each can hide the other.
 */
export function fitCurve(readings: Reading[], terms: OffsetTerm[]): Curve {
  const model = new CurveModel(readings, terms);
  const all = [...readings.keys()];
  const measured = all.filter((index) => Number.isFinite(readings[index].biasMetres));
  let faults: Faults = { strays: new Set(), jumps: new Map() };
  let unknowns = model.firstUnknowns();
  for (let round = 0; measured.length >= LEAST_PASSES; round++) {
    const used = measured.filter((index) => !faults.strays.has(index));
    const stride = Math.ceil(used.length / MOST_FITTED);
    const problemOf = model.problems(
      used.filter((_, nth) => nth % stride === 0),
      faults,
    );
    // The unknowns have a weak normal prior, which keeps them finite where the data say nothing.
    const cost = (point: number[]): number =>
      point.reduce((total, unknown) => total + (unknown / 4) ** 2, trendCost(problemOf(point)));
    // The likelihood can have two peaks: all scatter, and all change.
    const starts = round === 0 ? [unknowns, model.firstUnknowns(-3)] : [unknowns];
    unknowns = starts
      .map((start) => minimize(cost, start, 1, 0.02))
      .reduce((best, other) => (cost(other) < cost(best) ? other : best));
    if (round === MOST_ROUNDS) break;
    const found = findFaults(
      smoothTrend(model.problems(all, faults)(unknowns)),
      model.passErrors(unknowns),
      measured,
      faults,
      round === 0,
    );
    if (sameFaults(found, faults)) break;
    faults = found;
  }
  const trend = smoothTrend(model.problems(all, faults)(unknowns));
  const values = trend.values.map((value) => value + model.centreMetres);
  return { ...trend, values, passErrors: model.passErrors(unknowns), strays: faults.strays };
}

interface Faults {
  strays: Set<number>;
  /** The variance of each jump, by the pass that comes after it. */
  jumps: Map<number, number>;
}

/**
 * Makes the problems for a set of unknowns. These are logarithms: of how far the level's rate and the level itself
 * wander in 100 days, of the tracks' offsets, and of each mission's scatter.
 */
class CurveModel {
  readonly centreMetres: number;
  private readonly scatterMetres: number;
  private readonly wideVariance: number;
  private readonly missions: string[];

  constructor(
    private readonly readings: Reading[],
    private readonly terms: OffsetTerm[],
  ) {
    const biases = readings.map(({ biasMetres }) => biasMetres).filter(Number.isFinite);
    const [lowest, highest] = extent(biases);
    this.centreMetres = median(biases);
    this.scatterMetres = Math.max(LEAST_PASS_ERROR_METRES, robustSigma(biases, this.centreMetres));
    this.wideVariance = 100 * (highest - lowest + this.scatterMetres) ** 2;
    this.missions = [...new Set(readings.map(({ mission }) => mission))];
  }

  firstUnknowns(scatter = 0): number[] {
    return [-scatter / 3, -2, 0, ...this.missions.map(() => scatter)];
  }

  passErrors(unknowns: number[]): Float64Array {
    const shared = this.missionVariances(unknowns);
    return Float64Array.from(this.readings, ({ mission, biasErrorMetres }) =>
      Math.sqrt(biasErrorMetres ** 2 + shared[this.missions.indexOf(mission)]),
    );
  }

  /** The problem on the passes at `indices`, as a function of the unknowns. */
  problems(indices: number[], faults: Faults): (unknowns: number[]) => TrendProblem {
    const { readings, scatterMetres, wideVariance } = this;
    const isUsed = (index: number): boolean => Number.isFinite(readings[index].biasMetres) && !faults.strays.has(index);
    const column = (numberOf: (index: number) => number): Float64Array => Float64Array.from(indices, numberOf);
    const x = column((index) => readings[index].day);
    const y = column((index) => readings[index].biasMetres - this.centreMetres || 0);
    const own = column((index) => (isUsed(index) ? readings[index].biasErrorMetres ** 2 : Number.POSITIVE_INFINITY));
    const missionOf = indices.map((index) => this.missions.indexOf(readings[index].mission));
    const steps = x.map((day, nth) => (nth > 0 ? day - x[nth - 1] : 0));
    const jumped = jumpedVariances(readings, faults.jumps, isUsed);
    const jumps = y.map((_, nth) => (nth > 0 ? jumped[indices[nth]] - jumped[indices[nth - 1]] : 0));
    const season = [Math.cos, Math.sin].map((wave): Pattern => {
      const values = x.map((day) => wave((2 * Math.PI * day) / DAYS_PER_YEAR));
      return { values, priorVariance: scatterMetres ** 2, shown: (nth) => values[nth] };
    });
    const offsets = this.terms.map(({ kind, members, datumShare }) => ({
      kind,
      values: column((index) => Number(members.has(index))),
      shown: () => datumShare,
    }));
    return (unknowns) => {
      const [bend, walk] = unknowns.map((unknown) => (scatterMetres * Math.exp(unknown)) ** 2);
      const priors = { mission: MISSION_OFFSET_METRES ** 2, track: (TRACK_OFFSET_METRES * Math.exp(unknowns[2])) ** 2 };
      const shared = this.missionVariances(unknowns);
      return {
        x,
        y,
        variances: own.map((variance, nth) => variance + shared[missionOf[nth]]),
        roughness: bend / 100 ** 3,
        stepVariances: steps.map((days, nth) => (walk * days) / 100 + jumps[nth]),
        firstVariances: [wideVariance, wideVariance / 100 ** 2],
        patterns: [...offsets.map((offset) => ({ ...offset, priorVariance: priors[offset.kind] })), ...season],
      };
    };
  }

  private missionVariances(unknowns: number[]): number[] {
    return unknowns
      .slice(3)
      .map((unknown) => LEAST_PASS_ERROR_METRES ** 2 + (this.scatterMetres * Math.exp(unknown)) ** 2);
  }
}

/** The variance of all the jumps up to each pass. A jump may have come at any time since the last pass that was used. */
function jumpedVariances(
  readings: Reading[],
  jumps: Faults["jumps"],
  isUsed: (index: number) => boolean,
): Float64Array {
  const totals = new Float64Array(readings.length);
  let last = 0;
  for (let index = 1; index < readings.length; index++) {
    totals[index] = totals[last];
    if (!isUsed(index)) continue;
    const days = readings[index].day - readings[last].day;
    for (let between = last + 1; between <= index; between++)
      totals[between] += (jumps.get(index) ?? 0) * (days > 0 ? (readings[between].day - readings[last].day) / days : 1);
    last = index;
  }
  return totals;
}

/**
 * Judges every pass and step again, as if it were no fault. Faults inflate the fitted variances and so hide each
 * other; to undo that, a `wary` round scales the passes' scores by their own robust sigma.
 */
function findFaults(trend: Trend, passErrors: Float64Array, measured: number[], old: Faults, wary: boolean): Faults {
  const { misses, missScores, errors, jumps, jumpVariances } = trend;
  const scale = wary ? Math.min(1, Math.max(0.1, robustSigma(measured.map((index) => missScores[index])))) : 1;
  const scores = measured.map((index, nth) => {
    const stray = old.strays.has(index)
      ? misses[index] / Math.hypot(passErrors[index], errors[index])
      : missScores[index];
    const isStep = nth > 0 && !old.strays.has(index);
    const jump = isStep ? jumps[index] / Math.sqrt(jumpVariances[index] - (old.jumps.get(index) ?? 0)) : 0;
    return { index, stray: Math.abs(stray) / scale || 0, jump: Math.abs(jump) || 0 };
  });
  const newScores = scores.map(({ index, stray, jump }) =>
    Math.max(
      old.strays.has(index) || stray < STRAY_SIGMAS ? 0 : stray,
      old.jumps.has(index) || jump < JUMP_SIGMAS ? 0 : jump,
    ),
  );
  const found: Faults = { strays: new Set(), jumps: new Map() };
  for (const [nth, { index, stray, jump }] of scores.entries()) {
    const near = newScores.slice(Math.max(0, nth - FAULT_REACH), nth + FAULT_REACH + 1);
    const worst = newScores[nth] > 0 && newScores[nth] === Math.max(...near) ? newScores[nth] : undefined;
    if (old.strays.has(index) ? stray > STRAY_SIGMAS : worst === stray) found.strays.add(index);
    else if (old.jumps.has(index) ? jump > JUMP_SIGMAS : worst === jump) found.jumps.set(index, jumps[index] ** 2);
  }
  return found;
}

function sameFaults(one: Faults, other: Faults): boolean {
  const keyOf = ({ strays, jumps }: Faults): string => `${[...strays]} ${[...jumps.keys()]}`;
  return keyOf(one) === keyOf(other);
}
