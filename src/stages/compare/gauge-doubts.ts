/* Tests for the faults of a gauge that spoil a comparison: a wrong unit, a wrong sign, and a change of datum. */
import { isoTime } from "../../formats/text/time.js";
import type { ComparedLevel, Gauge } from "../../model/gauge.js";
import { dot, mean, median, robustSigma, rootMeanSquare } from "../../numerics/statistics.js";

/** Feet would make the gauge vary 3.28 times as much as the curve. This lies halfway to that, as a ratio. */
const MOST_SPREAD_RATIO = 1.8;
const LEAST_MISS_SIGMAS = 2;
const FEET_PER_METRE = 1 / 0.3048;

/** Above this height, no difference of datums makes one level about 3.28 times another. */
const HIGH_WATER_METRES = 100;

/** Two series mirror each other if their correlation is below this, over enough passes for it to be no accident. */
const MIRROR_CORRELATION = -0.8;
const LEAST_MIRRORED_PASSES = 8;

/** A step is judged from this many passes on each side, at least and at most. */
const STEP_PASSES = [4, 15];
const LEAST_STEP_METRES = 0.1;
const LEAST_STEP_SIGMAS = 3.5;

/** A flood takes several readings and a new datum only one, so a jump must be this many times the changes beside it. */
const LEAST_JUMP_RATIO = 3;

/** What seems wrong with the gauge, and what to do. `rows` are those that it covers, and `unitFlag` gives its unit. */
export function doubtsOfGauge(given: ComparedLevel[], gauge: Gauge, unitFlag: string): string[] {
  const rows = given.toSorted((one, other) => one.timeSeconds - other.timeSeconds);
  const curve = rows.map((row) => row.smoothedMetres);
  const sign = doubtOfSign(rows);
  const step = sign ? undefined : datumStep(rows, gauge);
  // A step widens the gauge's spread, for which its unit is not to blame.
  const levels = rows.map((row) => row.gaugeMetres - (step && row.timeSeconds >= step.seconds ? step.metres : 0));
  const scale = doubtOfScale(
    levels,
    curve,
    rows.map((row) => row.smoothedErrorMetres || 0),
  );
  return [
    sign,
    step &&
      `it steps by ${step.metres.toFixed(2)} m on ${isoTime(step.seconds).slice(0, 10)} and the altimetry does not, ` +
        "as if its datum had changed; put both parts on one datum, or compare them one at a time",
    scale && `${scale}; check its column, give ${unitFlag} if its unit was misread, and otherwise distrust the curve`,
  ].filter((doubt) => doubt !== undefined);
}

function anomalies(values: number[]): number[] {
  const middle = mean(values);
  return values.map((value) => value - middle);
}

function doubtOfSign(rows: ComparedLevel[]): string | undefined {
  const [gauge, curve] = [rows.map((row) => row.gaugeMetres), rows.map((row) => row.smoothedMetres)].map(anomalies);
  const correlation = dot(gauge, curve) / Math.sqrt(dot(gauge, gauge) * dot(curve, curve));
  // A curve that moves no more than its errors can run against the gauge by chance.
  const isFlat = Math.sqrt(dot(curve, curve) / rows.length) < median(rows.map((row) => row.smoothedErrorMetres || 0));
  if (rows.length < LEAST_MIRRORED_PASSES || isFlat || !(correlation < MIRROR_CORRELATION)) return undefined;
  return (
    `it is upside down: it falls when the altimetry rises (correlation ${correlation.toFixed(2)}); ` +
    "if it gives the depth or the distance down to the water, change its sign"
  );
}

interface Step {
  seconds: number;
  metres: number;
}

/**
 * The clearest place where the median of the differences shifts by far more than they scatter, and where the gauge
 * itself jumps by that much from one reading to the next. Without that jump the fault would be the altimetry's.
 */
function datumStep(rows: ComparedLevel[], gauge: Gauge): Step | undefined {
  const [least, most] = STEP_PASSES;
  const excess = rows.map((row) => -row.differenceMetres);
  let [best, bestSigmas]: [Step | undefined, number] = [undefined, LEAST_STEP_SIGMAS];
  for (let split = least; split <= rows.length - least; split++) {
    const sides = [excess.slice(Math.max(0, split - most), split), excess.slice(split, split + most)];
    const medians = sides.map(median);
    const metres = medians[1] - medians[0];
    const scatter = Math.max(...sides.map((side, index) => robustSigma(side, medians[index])));
    const sigmas = Math.abs(metres) / scatter;
    if (Math.abs(metres) < LEAST_STEP_METRES || sigmas <= bestSigmas) continue;
    const seconds = timeOfJump(gauge, rows[split - 1].timeSeconds, rows[split].timeSeconds, metres);
    // Real water may jump too, but then the differences just before and after it agree.
    const isAbrupt = (excess[split] - excess[split - 1]) / metres > 1 / 2;
    if (seconds !== undefined && isAbrupt) [best, bestSigmas] = [{ seconds, metres }, sigmas];
  }
  return best;
}

/** The time of a reading, between two passes, to which the gauge jumps by at least half of `metres`. */
function timeOfJump(gauge: Gauge, fromSeconds: number, toSeconds: number, metres: number): number | undefined {
  const { timeSeconds, levelMetres } = gauge;
  const changeTo = (index: number): number => levelMetres[index] - levelMetres[index - 1];
  for (let index = 1; index < timeSeconds.length && timeSeconds[index - 1] < toSeconds; index++) {
    if (timeSeconds[index] <= fromSeconds) continue;
    const beside = [-2, -1, 1, 2].map((shift) => changeTo(index + shift)).filter(Number.isFinite);
    const usual = median(beside);
    const jump = changeTo(index) - usual;
    const standsAlone = beside.every((change) => LEAST_JUMP_RATIO * Math.abs(change - usual) < Math.abs(jump));
    if (jump / metres > 1 / 2 && standsAlone) return timeSeconds[index];
  }
  return undefined;
}

/** Says how the two series differ in scale, if they do by as much as a wrong unit would make them. */
function doubtOfScale(gaugeMetres: number[], curveMetres: number[], errorMetres: number[]): string | undefined {
  const series = [gaugeMetres, curveMetres];
  const [[gaugeMean, curveMean], [gauge, curve]] = [series.map(mean), series.map(anomalies)];
  const ratio = Math.sqrt(dot(gauge, gauge) / dot(curve, curve));
  if (curveMean > HIGH_WATER_METRES && Math.abs(Math.log(gaugeMean / curveMean / FEET_PER_METRE)) < 0.2)
    return `its levels are ${(gaugeMean / curveMean).toFixed(1)} times those of the altimetry, as if they were in feet`;
  if (!Number.isFinite(ratio) || (ratio < MOST_SPREAD_RATIO && ratio > 1 / MOST_SPREAD_RATIO)) return undefined;
  // On a calm lake either series may vary twice as much as the other, and still agree with it within the curve's errors.
  const misses = gauge.map((metres, row) => metres - curve[row]);
  if (rootMeanSquare(misses) < LEAST_MISS_SIGMAS * rootMeanSquare(errorMetres)) return undefined;
  const likeFeet = ratio > 1 && ratio < MOST_SPREAD_RATIO * FEET_PER_METRE;
  return `it varies ${Number(ratio.toPrecision(2))} times as much as the altimetry${likeFeet ? ", as if it were in feet" : ""}`;
}
