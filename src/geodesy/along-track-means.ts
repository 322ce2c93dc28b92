import { allocateSamples, NUMBER_COLUMNS, type NumberColumns, type Pass, passOf } from "../model/pass.js";
import { longitudeNear } from "../model/region.js";
import { alongTrackMetres } from "./sphere.js";

/** A pass of good samples as weighted means over lengths of track, or the pass itself if its samples are further apart. */
export function averageAlongTrack(pass: Pass, binMetres: number): Pass {
  const distances = alongTrackMetres(pass.longitudeDegrees, pass.latitudeDegrees);
  const starts = [0];
  for (let row = 1; row < distances.length; row++) {
    if (distances[row] - distances[starts[starts.length - 1]] >= binMetres) starts.push(row);
  }
  return starts.length >= distances.length ? pass : averageBins(pass, starts);
}

/** What a column holds for the rows from `start` up to `end`. */
type BinValue = (
  column: Float64Array,
  bin: { start: number; end: number; sigmas: Float64Array; weights: number },
) => number;

function weightedMean(near: (value: number, first: number) => number): BinValue {
  return (column, { start, end, sigmas, weights }) => {
    let mean = 0;
    for (let row = start; row < end; row++) mean += (sigmas[row] ** -2 / weights) * near(column[row], column[start]);
    return mean;
  };
}

const plainMean = weightedMean((value) => value);

/** A new column does not compile until it has its rule here. */
const BIN_VALUES: Record<keyof NumberColumns, BinValue> = {
  timeSeconds: plainMean,
  longitudeDegrees: weightedMean(longitudeNear),
  latitudeDegrees: plainMean,
  heightMetres: plainMean,
  sigmaMetres: (_, { weights }) => weights ** -0.5,
};

function averageBins(pass: Pass, starts: number[]): Pass {
  const bins: Pass = passOf({ ...pass, geodyn: undefined }, allocateSamples(starts.length));
  const sigmas = pass.sigmaMetres;
  for (const [index, start] of starts.entries()) {
    const bin = { start, end: starts[index + 1] ?? sigmas.length, sigmas, weights: 0 };
    for (let row = start; row < bin.end; row++) bin.weights += sigmas[row] ** -2;
    for (const name of NUMBER_COLUMNS) bins[name][index] = BIN_VALUES[name](pass[name], bin);
  }
  return bins;
}
