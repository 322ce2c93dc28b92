/*
 * Lets the covariance follow the ground. Along one track the geoid cannot be told from eddies or from echoes of the
 * shore, but between passes it can, since only the geoid repeats. So each tile's scale and stretch are fitted to the
 * means of all its passes over cells. The tiles are then drawn towards their common mean, the more so the less their data
 * say (empirical Bayes). That mean corrects the model from along the tracks, and is all that is left where data are thin.
 */
import { inverse, Matrix } from "ml-matrix";
import { arcDegreesOfChord, chordOfArc } from "../../geodesy/sphere.js";
import type { AlongTrackError } from "../../model/along-track.js";
import type { CovarianceTable, JordanModel, LocalCovariance } from "../../model/covariance.js";
import { cubicTable } from "../../numerics/kernel.js";
import { mean } from "../../numerics/statistics.js";
import { modelTable } from "../covariance-model/deep-jordan.js";
import { correlationDegrees, covarianceFunction } from "../covariance-model/functions.js";
import type { GatheredResiduals } from "../observations.js";
import { cutIntoTiles, type Shape, type Tile, tileCost } from "./tiles.js";

/** The logarithms of a tile's scale and stretch, and the inverse of their covariance. */
interface Estimate {
  logs: Matrix;
  precision: Matrix;
}

/** Each tile is first fitted alone, under a prior that says little: a factor of e² to either side. */
const WEAK_PRECISION = Matrix.eye(2).div(4);

/** Before the tiles are seen, they are expected to differ by a third. That belief counts as one tile. */
const USUAL_SPREAD = Matrix.eye(2).mul(0.3 ** 2);

/** Newton's method takes differences over this step in the logarithms, and stops when it moves by less. */
const STEP = 0.15;
const LONGEST_MOVE = 0.8;
const MOST_MOVES = 6;
const POOLING_ROUNDS = 30;

/** Tiles that end within this of the mean, in logarithm, are not worth a map. */
const LEAST_VARIATION = 0.1;

/** The kernel's table reaches this many correlation distances, where the covariance is under 0.1% of the variance. */
const TABLE_DISTANCES = 40;

export function fitLocalCovariance(
  samples: GatheredResiduals,
  start: JordanModel,
  alongTrack: AlongTrackError,
): { model: JordanModel; local?: LocalCovariance } {
  const table = modelTable(start);
  const { layout, tiles } = cutIntoTiles(samples, alongTrack, correlationDegrees(table));
  const shape = shapeOf(table);
  const fitted = tiles.flatMap((tile) => {
    const estimate = fitTile(tile, shape);
    return estimate ? { ...tile, ...estimate } : [];
  });
  if (fitted.length === 0) return { model: start };

  // Errors scale with variances, so it is those of the geoid and of gravity that are averaged, as factors on the start's.
  const own = pool(fitted).map((logs) =>
    [logs.get(0, 0), logs.get(0, 0) - logs.get(1, 0)].map((log) => Math.exp(2 * log)),
  );
  const overall = [0, 1].map((quantity) => mean(own.map((variances) => variances[quantity])));
  const [scale, gravityScale] = overall.map(Math.sqrt);
  const stretch = scale / gravityScale;
  const model = {
    geoidSigmaMetres: start.geoidSigmaMetres * scale,
    gravitySigmaMilligals: start.gravitySigmaMilligals * gravityScale,
    distanceDegrees: start.distanceDegrees * stretch,
    ...(start.depthDegrees && { depthDegrees: start.depthDegrees * stretch }),
  };
  const [scales, stretches] = [0, 1].map(() => new Float64Array(layout.columns * layout.rows).fill(1));
  for (const [index, { node, coverage }] of fitted.entries()) {
    // A seamount can hide between smooth tracks, so a tile speaks only for the share of the ground that it has seen.
    const [geoid, gravity] = own[index].map((variance, quantity) =>
      Math.sqrt((coverage * variance) / overall[quantity] + 1 - coverage),
    );
    [scales[node], stretches[node]] = [geoid, geoid / gravity].map((factor) => Number(factor.toPrecision(4)));
  }
  const varies = [...scales, ...stretches].some((factor) => Math.abs(Math.log(factor)) > LEAST_VARIATION);
  return varies ? { model, local: { layout, scales, stretches } } : { model };
}

function shapeOf(table: CovarianceTable): Shape {
  const covariance = covarianceFunction(table, "geoid");
  const reach = chordOfArc(Math.min(90, TABLE_DISTANCES * correlationDegrees(table)));
  return {
    covariance,
    table: cubicTable((chord) => covariance(arcDegreesOfChord(chord)), reach, 16 * TABLE_DISTANCES),
  };
}

/** The peak of the tile's likelihood and the curvature there. Undefined if the matrix would not factor. */
function fitTile(tile: Tile, shape: Shape): Estimate | undefined {
  let logs = Matrix.zeros(2, 1);
  for (let move = 1; ; move++) {
    const [scale, stretch] = logs.to1DArray();
    const at = (up: number, out: number): number =>
      tileCost(tile, shape, Math.exp(scale + STEP * up), Math.exp(stretch + STEP * out)) / 2;
    const [here, high, low, long, short, both] = [at(0, 0), at(1, 0), at(-1, 0), at(0, 1), at(0, -1), at(1, 1)];
    if (!Number.isFinite(here + high + low + long + short + both)) return undefined;
    const slope = Matrix.columnVector([high - low, long - short]).div(2 * STEP);
    const mixed = both - high - long + here;
    const curvature = positivePart([high + low - 2 * here, mixed, long + short - 2 * here]).div(STEP ** 2);
    const precision = Matrix.add(curvature, WEAK_PRECISION);
    const change = inverse(precision).mmul(slope.add(WEAK_PRECISION.mmul(logs)));
    const length = change.norm();
    logs = logs.sub(change.mul(Math.min(1, LONGEST_MOVE / length)));
    if (length < STEP || move === MOST_MOVES) return { logs, precision };
  }
}

/** The symmetric matrix [[a, b], [b, c]], with no negative curvature left in any direction. */
function positivePart([a, b, c]: number[]): Matrix {
  const least = (a + c) / 2 - Math.hypot((a - c) / 2, b);
  const lift = Math.max(0, -least);
  return new Matrix([
    [a + lift, b],
    [b, c + lift],
  ]);
}

/** Estimates the tiles' mean and their spread about it by expectation and maximisation, and draws each tile in. */
function pool(estimates: Estimate[]): Matrix[] {
  const total = (terms: Matrix[]): Matrix => terms.reduce((sum, term) => Matrix.add(sum, term));
  let spread = USUAL_SPREAD;
  for (let round = 1; ; round++) {
    const weights = estimates.map(({ precision }) => inverse(inverse(precision).add(spread)));
    const middle = inverse(total(weights)).mmul(
      total(weights.map((weight, tile) => weight.mmul(estimates[tile].logs))),
    );
    const offsets = weights.map((weight, tile) => spread.mmul(weight).mmul(Matrix.sub(estimates[tile].logs, middle)));
    if (round === POOLING_ROUNDS) return offsets.map((offset) => offset.add(middle));
    const squares = offsets.map((offset, tile) =>
      offset.mmul(offset.transpose()).add(spread).sub(spread.mmul(weights[tile]).mmul(spread)),
    );
    spread = total([USUAL_SPREAD, ...squares]).div(estimates.length + 1);
  }
}
