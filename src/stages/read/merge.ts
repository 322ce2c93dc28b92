import { Tally } from "../../common/tally.js";
import { joinPieces, type Pass } from "../../model/pass.js";
import { longitudeNear } from "../../model/region.js";
import { orderSamples, SAME_DEGREES, SAME_METRES, SAME_SECONDS, splitPasses, withOneConvention } from "./split.js";

/** A reprocessing may move a time by this share of a step, and a position by this much. Other samples lie further. */
const RETIMED_STEPS = 0.4;
const MOVED_DEGREES = 0.1;

/** What a pass does to those that came before it under its label. */
export interface Merger {
  /** Earlier passes that were reprocessed, and those that became part of a longer pass, by position. */
  replaced: number[];
  joined: number[];
  /** The passes that take their place. None if the pass brings nothing new. */
  passes: Pass[];
}

/** `earlier` are the passes of the same label that lie within `gapSeconds` of this one. */
export function mergePass(pass: Pass, earlier: Pass[], gapSeconds: number): Merger {
  if (earlier.length === 0) return { replaced: [], joined: [], passes: [pass] };
  const known = new Uint8Array(pass.timeSeconds.length);
  const positions = [...earlier.keys()];
  const replaced = positions.filter((position) => !agrees(pass, earlier[position], known));
  if (replaced.length === 0 && known.every(Boolean)) return { replaced, joined: [], passes: [] };
  const kept = positions.filter((position) => !replaced.includes(position));
  const samples = orderSamples(joinPieces([pass, ...kept.map((position) => earlier[position])]), new Tally());
  const passes = splitPasses(samples, gapSeconds).map(withOneConvention);
  // A neighbour that is another half-revolution comes out as it went in.
  const untouched = kept.filter((position) => passes.some((made) => sameTimes(made, earlier[position])));
  return {
    replaced,
    joined: kept.filter((position) => !untouched.includes(position)),
    passes: passes.filter((made) => !untouched.some((position) => sameTimes(made, earlier[position]))),
  };
}

/** Whether each measurement that the two share has the same values in both. Marks those of `pass` as `known`. */
function agrees(pass: Pass, other: Pass, known: Uint8Array): boolean {
  const [times, otherTimes] = [pass.timeSeconds, other.timeSeconds];
  const reach = Math.max(SAME_SECONDS, RETIMED_STEPS * Math.min(leastStep(times), leastStep(otherTimes)));
  const apart = (row: number, twin: number): number =>
    Math.max(
      Math.abs(longitudeNear(pass.longitudeDegrees[row] - other.longitudeDegrees[twin], 0)),
      Math.abs(pass.latitudeDegrees[row] - other.latitudeDegrees[twin]),
    );
  for (let row = 0, first = 0; row < times.length; row++) {
    while (otherTimes[first] <= times[row] - reach) first++;
    // Where times are coarse, several samples share one, and only the position tells them apart.
    const near = reach > SAME_SECONDS ? MOVED_DEGREES : SAME_DEGREES;
    for (let twin = first; otherTimes[twin] < times[row] + reach; twin++) {
      if (apart(row, twin) >= near) continue;
      const same =
        Math.abs(times[row] - otherTimes[twin]) < SAME_SECONDS &&
        apart(row, twin) < SAME_DEGREES &&
        pass.rejection[row] === other.rejection[twin] &&
        !(Math.abs(pass.heightMetres[row] - other.heightMetres[twin]) > SAME_METRES) &&
        !(Math.abs(pass.sigmaMetres[row] - other.sigmaMetres[twin]) > SAME_METRES);
      if (!same) return false;
      known[row] = 1;
    }
  }
  return true;
}

/** At most a second, the step of the slowest products. */
function leastStep(times: Float64Array): number {
  let least = 1;
  for (let row = 1; row < times.length; row++) least = Math.min(least, times[row] - times[row - 1]);
  return least;
}

function sameTimes({ timeSeconds: one }: Pass, { timeSeconds: other }: Pass): boolean {
  return one.length === other.length && one.every((time, row) => Math.abs(time - other[row]) < SAME_SECONDS);
}
