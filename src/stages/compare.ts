import * as z from "zod";
import { interpolatedSurface, type Surface } from "../geodesy/grid-surface.js";
import type { ComparedPoint, Comparison, PointValue } from "../model/comparison.js";
import type { Grid } from "../model/grid.js";
import { help } from "./options.js";

export const compareOptions = z.object({
  column: z
    .union([z.string().min(1), z.number().int().min(1)])
    .optional()
    .meta(help("NAME", "the points' column of values, by name or position from 1 (default: by its usual names)")),
});

/** Sets points against a grid one at a time, and keeps only sums. */
export class GridComparer {
  private readonly valueAt: Surface;
  private readonly logErrorAt?: Surface;
  private points = 0;
  private readonly plain = new Spread();
  private readonly byError = new Spread();

  constructor({ layout, values, errors }: Grid) {
    this.valueAt = interpolatedSurface(layout, (column, row) => values[row * layout.columns + column]);
    // Errors change sharply near a track, and only their logarithm is sure to stay above zero between the nodes.
    const logs = errors?.map(Math.log);
    this.logErrorAt = logs && interpolatedSurface(layout, (column, row) => logs[row * layout.columns + column]);
  }

  add(point: PointValue): ComparedPoint {
    const place = [point.longitudeDegrees, point.latitudeDegrees] as const;
    const gridValue = this.valueAt(...place);
    const gridError = Math.exp(this.logErrorAt?.(...place) ?? Number.NaN);
    const difference = gridValue - point.value;
    this.points++;
    if (Number.isFinite(difference)) {
      this.plain.add(difference, 1);
      if (gridError > 0 && Number.isFinite(gridError)) this.byError.add(difference, gridError ** -2);
    }
    return { ...point, gridValue, gridError, difference };
  }

  finish(): Comparison {
    const { points, plain, byError } = this;
    const { count: compared, mean } = plain;
    const [std, rms] = [plain.rmsAbout(mean), plain.rmsAbout(0)];
    return { points, compared, covered: compared / points, mean, std, rms, z: byError.rmsAbout(mean) };
  }
}

/** A weighted mean and the squares about it, by Welford's update: a large offset costs no digits. */
class Spread {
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
