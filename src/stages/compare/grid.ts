import * as z from "zod";
import { interpolatedSurface, type Surface } from "../../geodesy/grid-surface.js";
import type { ComparedPoint, Comparison, PointValue } from "../../model/comparison.js";
import type { Grid } from "../../model/grid.js";
import { help } from "../options/schema.js";

export const compareOptions = z.object({
  column: z
    .union([z.string().min(1), z.number().int().min(1)])
    .optional()
    .meta(
      help(
        "NAME",
        "the column of values in the points or the gauge, by name or position from 1 (default: by its usual names)",
      ),
    ),
});

/**
 * The `compare` stage measures a grid against independent values at points, such as ship gravity. It takes the points
 * one at a time, and keeps only sums. TM-100730 has no such program.
 */
export class GridComparer {
  private readonly valueAt: Surface;
  private readonly logErrorAt?: Surface;
  private readonly differences = new Differences();

  constructor({ layout, values, errors }: Grid) {
    this.valueAt = interpolatedSurface(layout, (column, row) => values[row * layout.columns + column]);
    // Errors change sharply near a track, and only their logarithm is sure to stay above zero between the nodes.
    const logs = errors?.map(Math.log);
    this.logErrorAt = logs && interpolatedSurface(layout, (column, row) => logs[row * layout.columns + column]);
  }

  add(point: PointValue): ComparedPoint {
    const position = [point.longitudeDegrees, point.latitudeDegrees] as const;
    const gridValue = this.valueAt(...position);
    const gridError = Math.exp(this.logErrorAt?.(...position) ?? Number.NaN);
    const difference = gridValue - point.value;
    this.differences.add(difference, gridError);
    return { ...point, gridValue, gridError, difference };
  }

  finish(): Comparison {
    return this.differences.finish();
  }
}

/** Sums differences into the figures of a comparison. */
export class Differences {
  private points = 0;
  private readonly unweighted = new RunningMoments();
  private readonly weightedByError = new RunningMoments();

  /** The difference is NaN at a point that could not be compared. */
  add(difference: number, error: number): void {
    this.points++;
    if (!Number.isFinite(difference)) return;
    this.unweighted.add(difference, 1);
    if (error > 0 && Number.isFinite(error)) this.weightedByError.add(difference, error ** -2);
  }

  finish(): Comparison {
    const { points, unweighted, weightedByError } = this;
    const { count: compared, mean } = unweighted;
    const [std, rms] = [unweighted.rmsAbout(mean), unweighted.rmsAbout(0)];
    return { points, compared, covered: compared / points, mean, std, rms, z: weightedByError.rmsAbout(mean) };
  }
}

/** Keeps a weighted mean and the squares about it by Welford's update, so that a large offset costs no digits. */
class RunningMoments {
  count = 0;
  mean = 0;
  private weight = 0;
  private squares = 0;

  add(value: number, weight: number): void {
    const step = value - this.mean;
    this.count++;
    this.weight += weight;
    this.mean += (step * weight) / this.weight;
    this.squares += weight * step * (value - this.mean);
  }

  /** √(Σ weight × (value − centre)² / count) */
  rmsAbout(centre: number): number {
    return Math.sqrt((this.squares + this.weight * (this.mean - centre) ** 2) / this.count);
  }
}
