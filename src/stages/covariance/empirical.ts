import * as z from "zod";
import { DataError, UsageError } from "../../common/errors.js";
import { arcDegrees, RADIANS_PER_DEGREE } from "../../geodesy/sphere.js";
import type { CovarianceTable } from "../../model/covariance.js";
import { type Grid, type GridLayout, rowLatitude } from "../../model/grid.js";
import { mixBits } from "../../numerics/random.js";
import { help } from "../options/schema.js";

export const lagOptions = z.object({
  step: z
    .number()
    .positive()
    .optional()
    .meta(help("DEGREES", "width of a class of distances (default: the grid's spacing, or --max/200)")),
  max: z
    .number()
    .positive()
    .max(180)
    .optional()
    .meta(help("DEGREES", "the greatest distance (default: the grid's shorter side)")),
});

type LagOptions = z.output<typeof lagOptions>;

const USUAL_CLASSES = 200;
const MOST_CLASSES = 2000;

/** If a grid has more pairs of nodes than this, pairs start from a fixed random subset of its nodes. */
const MOST_PAIRS = 4e7;

/** The sums of one class of distances. */
interface Sums {
  pairs: number;
  distance: number;
  geoid: number;
  cross: number;
  gravity: number;
}

/**
 * Computes empirical covariances from residual grids of geoid and gravity. It replaces EMPCOV of TM-100730.
 *
 * They are mean products over pairs of nodes in the same row or column of the grids. A row of the table
 * is one class of great-circle distances, and stands at their mean. A node that either grid lacks is in no sum and no
 * count. No mean is taken out, since collocation takes the residuals to vary about zero.
 */
export function empiricalTable(geoid: Grid, gravity: Grid, options: LagOptions = {}): CovarianceTable {
  const { layout } = geoid;
  const { step, max } = chooseClasses(layout, options);
  // Adding zero times the gravity makes a height NaN wherever the gravity is.
  const heights = geoid.values.map((height, node) => height + 0 * gravity.values[node]);
  const anomalies = gravity.values;
  const classes = Array.from(
    { length: Math.round(max / step) + 1 },
    (): Sums => ({ pairs: 0, distance: 0, geoid: 0, cross: 0, gravity: 0 }),
  );
  const usable = heights.reduce((count, height) => count + Number(!Number.isNaN(height)), 0);
  const hashLimit = (2 ** 32 * MOST_PAIRS) / (2 * classes.length * usable);
  const addLag = (starts: number[], offset: number, distance: number): void => {
    const sums = classes[Math.round(distance / step)];
    for (const node of starts) {
      const other = node + offset;
      if (Number.isNaN(heights[other])) continue;
      sums.pairs++;
      sums.distance += distance;
      sums.geoid += heights[node] * heights[other];
      sums.cross += (heights[node] * anomalies[other] + anomalies[node] * heights[other]) / 2;
      sums.gravity += anomalies[node] * anomalies[other];
    }
  };
  const { columns, rows, latitudeStepDegrees, longitudeStepDegrees } = layout;
  const reach = max * (1 + 1e-9);
  for (let row = 0; row < rows; row++) {
    const starts: number[] = [];
    for (let node = row * columns; node < (row + 1) * columns; node++)
      if (!Number.isNaN(heights[node]) && mixBits(node) < hashLimit) starts.push(node);
    addLag(starts, 0, 0);
    const up = nodesPerStep(step, latitudeStepDegrees);
    for (let lag = up; row + lag < rows && lag * latitudeStepDegrees <= reach; lag += up)
      addLag(starts, lag * columns, lag * latitudeStepDegrees);
    const latitude = rowLatitude(layout, row);
    const across = nodesPerStep(step, longitudeStepDegrees * Math.cos(latitude * RADIANS_PER_DEGREE));
    for (let lag = across; lag < columns && lag * longitudeStepDegrees <= 180; lag += across) {
      const distance = arcDegrees(0, latitude, lag * longitudeStepDegrees, latitude);
      if (distance > reach) break;
      while (starts.length > 0 && starts[starts.length - 1] + lag >= (row + 1) * columns) starts.pop();
      if (distance >= step / 2) addLag(starts, lag, distance);
    }
  }
  return tableOf(classes.filter(({ pairs }) => pairs > 0));
}

function chooseClasses(layout: GridLayout, options: LagOptions): { step: number; max: number } {
  const { columns, rows, latitudeStepDegrees, longitudeStepDegrees } = layout;
  const cosine = Math.cos(rowLatitude(layout, (rows - 1) / 2) * RADIANS_PER_DEGREE);
  const shorterSide = Math.min((rows - 1) * latitudeStepDegrees, (columns - 1) * longitudeStepDegrees * cosine);
  const max = options.max ?? Math.max(shorterSide, 2 * latitudeStepDegrees);
  const step = options.step ?? latitudeStepDegrees * Math.ceil(max / USUAL_CLASSES / latitudeStepDegrees);
  if (max / step > MOST_CLASSES)
    throw new UsageError(`--step ${step} up to ${max}° gives over ${MOST_CLASSES} rows; use a wider step`);
  return { step, max };
}

function nodesPerStep(stepDegrees: number, nodeDegrees: number): number {
  return Math.max(1, Math.round(stepDegrees / Math.abs(nodeDegrees)));
}

function tableOf(classes: Sums[]): CovarianceTable {
  if (classes.length < 3) {
    throw new DataError(
      `the nodes with values give ${classes.length} distances, and a covariance table needs 3; check the mask, --step and --max`,
    );
  }
  const means = (key: keyof Sums): Float64Array => Float64Array.from(classes, (sums) => sums[key] / sums.pairs);
  return {
    distanceDegrees: means("distance").map((distance) => Number(distance.toPrecision(6))),
    geoid: means("geoid"),
    cross: means("cross"),
    gravity: means("gravity"),
  };
}
