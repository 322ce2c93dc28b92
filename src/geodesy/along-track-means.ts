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

/** A bin's rows, from `start` up to `end`. `weights` are those of the whole pass, and `total` is the bin's. */
interface Bin {
  start: number;
  end: number;
  weights: Float64Array;
  total: number;
}

/** A new column does not compile until it has its rule here. */
const BIN_VALUES: Record<keyof NumberColumns, (column: Float64Array, bin: Bin) => number> = {
  timeSeconds: weightedMean,
  longitudeDegrees: (column, bin) => weightedMean(column, bin, (degrees) => longitudeNear(degrees, column[bin.start])),
  latitudeDegrees: weightedMean,
  heightMetres: weightedMean,
  sigmaMetres: (_, { total }) => total ** -0.5,
};

function averageBins(pass: Pass, starts: number[]): Pass {
  const bins: Pass = passOf({ ...pass, geodyn: undefined }, allocateSamples(starts.length));
  const weights = pass.sigmaMetres.map((sigma) => sigma ** -2);
  for (const [index, start] of starts.entries()) {
    const bin = { start, end: starts[index + 1] ?? weights.length, weights, total: 0 };
    for (let row = start; row < bin.end; row++) bin.total += weights[row];
    for (const name of NUMBER_COLUMNS) bins[name][index] = BIN_VALUES[name](pass[name], bin);
  }
  return bins;
}

function weightedMean(
  column: Float64Array,
  { start, end, weights, total }: Bin,
  adjusted = (value: number) => value,
): number {
  let mean = 0;
  for (let row = start; row < end; row++) mean += (weights[row] / total) * adjusted(column[row]);
  return mean;
}
