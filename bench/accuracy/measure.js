// Runs the chain on passes held in memory, and scores the results.
import { Readable } from "node:stream";
import { encode, run } from "../../dist/index.js";
import { columnLongitude, rowLatitude } from "../../dist/model/grid.js";
import { mean, rootMeanSquare } from "../../dist/numerics/statistics.js";

export function runPasses(passes, options) {
  return run(Readable.from(passes).pipe(encode()), { threads: 1, ...options });
}

/** `truth` lists nodes of the grids as `simulate` does. Each quantity is scored about its mean error. */
export function scoreGrids(grids, truth) {
  const nodeOf = nodeFinder(grids.geoid.layout);
  const score = ({ values, errors }, name) => {
    const rows = truth.filter((row) => Number.isFinite(values[nodeOf(row)]));
    const misses = rows.map((row) => values[nodeOf(row)] - row[name]);
    const stated = rows.map((row) => errors[nodeOf(row)]);
    return { ...scoreMisses(misses, stated), covered: rows.length / truth.length };
  };
  return { geoid: score(grids.geoid, "geoidMetres"), gravity: score(grids.gravity, "gravityMilligals") };
}

/** Scores errors about their mean, which belongs to the datum. `z` is their rms in units of the stated errors. */
export function scoreMisses(misses, errors, middle = mean(misses)) {
  const centred = misses.map((miss) => miss - middle);
  return {
    std: rootMeanSquare(centred),
    worst: Math.max(...centred.map(Math.abs)),
    z: rootMeanSquare(centred.map((miss, row) => miss / errors[row])),
  };
}

/** Measures how far two grids differ where both have values, at the nodes in `places` or else at every node. */
export function gridShift(first, second, places) {
  const nodes = places?.map(nodeFinder(first.layout)) ?? [...first.values.keys()];
  const shifts = nodes.map((node) => first.values[node] - second.values[node]).filter(Number.isFinite);
  return { rms: rootMeanSquare(shifts), worst: Math.max(...shifts.map(Math.abs)) };
}

/** Evaluates a field at the nodes of a layout. */
export function truthOn(layout, field) {
  return Array.from({ length: layout.columns * layout.rows }, (_, node) => {
    const longitudeDegrees = columnLongitude(layout, node % layout.columns);
    const latitudeDegrees = rowLatitude(layout, Math.floor(node / layout.columns));
    const [geoidMetres, gravityMilligals] = field(longitudeDegrees, latitudeDegrees);
    return { longitudeDegrees, latitudeDegrees, geoidMetres, gravityMilligals };
  });
}

function nodeFinder({ westDegrees, southDegrees, longitudeStepDegrees: step, columns }) {
  return ({ longitudeDegrees, latitudeDegrees }) =>
    Math.round((latitudeDegrees - southDegrees) / step) * columns + Math.round((longitudeDegrees - westDegrees) / step);
}
