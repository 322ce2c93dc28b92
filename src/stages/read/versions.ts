/*
 * A measurement may come twice: in a copy of a file, or reprocessed, with its time and position moved a little. This
 * file has the one rule by which reading and stores tell that two samples are versions of one measurement.
 */

import type { Pass } from "../../model/pass.js";
import { longitudeNear } from "../../model/region.js";

/** Samples closer than both of these are one measurement. Those of the fastest radars are 7 ms and 50 m apart. */
export const SAME_SECONDS = 0.001;
const SAME_DEGREES = 0.0001;

/** Text and doubles keep the time of a laser's shot to within this. */
const SAME_SHOT_SECONDS = 0.000001;

/** Two heights of one measurement that are closer than this are the same. */
export const SAME_METRES = 0.001;

/** A satellite flies 28 m in this time, so samples this close in time that have not moved by 20 cm are one. */
export const UNMOVED_SECONDS = 0.004;
const UNMOVED_DEGREES = 0.000002;

/**
 * A reprocessing may move a sample's time by this share of the sampling step, and its position by this angle. Both are
 * judgements. The share is under a half, so that a neighbour is not taken for the same sample.
 */
const RETIMED_STEPS = 0.4;
const MOVED_DEGREES = 0.1;

/** The step of the slowest products, and the longest that rounding and orbits make it. */
const SLOWEST_STEP_SECONDS = 1;
const LONGEST_STEP_SECONDS = 2;

/** The search for moved samples allows for this many versions of a pass at once. */
const MOST_VERSIONS = 5;

/** Pieces are taken to have ten samples or more on average. */
const MOST_SEAM_SHARE = 0.1;

/**
 * A swath's pixels lie on a fixed grid, so versions of one stay within this angle, and those of a line within this time.
 * Both are judgements, under half the step of the finest swaths: 250 m and 40 ms.
 */
const SAME_PIXEL_DEGREES = 0.001;
export const SAME_LINE_SECONDS = 0.01;

/** Whether two samples are one measurement, `retimed` if it has moved. `reachSeconds` is how far its time may have. */
export function versionOf(
  pass: Pass,
  row: number,
  other: Pass,
  otherRow: number,
  reachSeconds: number,
): "same" | "retimed" | undefined {
  const seconds = Math.abs(pass.timeSeconds[row] - other.timeSeconds[otherRow]);
  const degrees = Math.max(
    Math.abs(longitudeNear(pass.longitudeDegrees[row] - other.longitudeDegrees[otherRow], 0)),
    Math.abs(pass.latitudeDegrees[row] - other.latitudeDegrees[otherRow]),
  );
  if (pass.crossTrackMetres) {
    if (degrees >= SAME_PIXEL_DEGREES || seconds >= SAME_LINE_SECONDS) return undefined;
    return seconds < SAME_SECONDS ? "same" : "retimed";
  }
  if (seconds < SAME_SECONDS && degrees < SAME_DEGREES) {
    // A laser's samples can be under a metre apart, so they must share their shot's time, or else be plain copies.
    const isCopy =
      degrees < UNMOVED_DEGREES && Math.abs(pass.heightMetres[row] - other.heightMetres[otherRow]) < SAME_METRES;
    return !pass.beam || seconds < SAME_SHOT_SECONDS || isCopy ? "same" : undefined;
  }
  if (seconds < UNMOVED_SECONDS && degrees < UNMOVED_DEGREES && !pass.unlocated) return "retimed";
  // Where times are coarse, several samples share one, and only the position tells them apart.
  return reachSeconds > SAME_SECONDS && seconds < reachSeconds && degrees < MOVED_DEGREES ? "retimed" : undefined;
}

/** How far a time may have moved between two passes that are each in time order. */
export function reachBetween(times: Float64Array, otherTimes: Float64Array): number {
  return RETIMED_STEPS * Math.min(SLOWEST_STEP_SECONDS, leastStep(times), leastStep(otherTimes));
}

/**
 * The same for samples in the order of the input, which may hold one version after another. `order` has the rows in
 * time order. It is 0 unless the input shows its sampling step, which shuffled rows do not.
 */
export function reachWithin(samples: Pass, order: number[]): number {
  const { timeSeconds: times } = samples;
  const step = leastStep(times, seamsOf(samples));
  if (step > LONGEST_STEP_SECONDS) return 0;
  let [regularSteps, openGaps] = [0, 0];
  for (let row = 1; row < times.length; row++) {
    if (Math.abs(times[row] - times[row - 1]) < 1.5 * step) regularSteps++;
    if (times[order[row]] - times[order[row - 1]] > (1 - RETIMED_STEPS) * step) openGaps++;
  }
  // Versions bunch together and leave most of each step open. Samples that were dealt out to several files fill it.
  const areVersions = 2 * regularSteps >= times.length - 1 && MOST_VERSIONS * (openGaps + 1) >= times.length;
  return areVersions ? RETIMED_STEPS * Math.min(SLOWEST_STEP_SECONDS, step) : 0;
}

/**
 * The rows at which a piece begins with another version of the sample before. The step to such a row is far shorter than
 * those beside it, in time and in place, and is not the sampling step. If there are many, the sampling is merely uneven.
 */
function seamsOf({ timeSeconds: times, latitudeDegrees: latitudes }: Pass): Set<number> {
  const isShort = (column: Float64Array, row: number): boolean =>
    [row - 1, row + 1].every(
      (beside) =>
        !(Math.abs(column[row] - column[row - 1]) > RETIMED_STEPS * Math.abs(column[beside] - column[beside - 1])),
    );
  const seams = new Set<number>();
  for (let row = 1; row < times.length; row++) if (isShort(times, row) && isShort(latitudes, row)) seams.add(row);
  return seams.size <= MOST_SEAM_SHARE * times.length ? seams : new Set();
}

function leastStep(times: Float64Array, skippedRows?: Set<number>): number {
  let least = Number.POSITIVE_INFINITY;
  for (let row = 1; row < times.length; row++)
    if (!skippedRows?.has(row)) least = Math.min(least, Math.abs(times[row] - times[row - 1]));
  return least;
}
