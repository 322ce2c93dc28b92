import * as z from "zod";
import { correlationDegrees } from "../../collocation/covariance-model/functions.js";
import { consistentJordan, jordanTable, tableDistances } from "../../collocation/covariance-model/jordan.js";
import { UsageError } from "../../common/errors.js";
import type { Tally } from "../../common/tally.js";
import type { Covariance, CovarianceTable, JordanModel } from "../../model/covariance.js";
import { minimize } from "../../numerics/minimize.js";
import { dot } from "../../numerics/statistics.js";
import { help } from "../options/schema.js";

export const modelOptions = z.object({
  geoidSigma: z.number().min(1e-6).max(1000).meta(help("METRES", "σn of Jordan's model: the residual geoid's rms")),
  distance: z.number().min(1e-4).max(90).meta(help("DEGREES", "D of Jordan's model: the correlation distance")),
  gravitySigma: z
    .number()
    .min(1e-6)
    .max(1e6)
    .optional()
    .meta(help("MGAL", "σg of Jordan's model (default: the one that belongs to σn and D)")),
});

export const jordanOptions = modelOptions.extend({
  step: z.number().positive().optional().meta(help("DEGREES", "distance between rows (default: D/8)")),
  max: z
    .number()
    .positive()
    .max(180)
    .optional()
    .meta(help("DEGREES", "the last distance (default: 40 D; with no --step either, widening steps to 180°)")),
});

const MOST_ROWS = 100_000;

/** Rounding, and normal gravity at another latitude, explain a difference of this share in σg. */
const GRAVITY_SIGMA_TOLERANCE = 0.02;

/** An empirical covariance this many times under its peak is taken to be mostly chance. The ratio is a judgement. */
const PEAK_TO_TAIL_RATIO = 10;

/** Tabulates Jordan's model, and so replaces JORDAN of TM-100730. It has no noise, so the samples' own sigmas stand. */
export function jordanCovariance(options: z.output<typeof jordanOptions>, tally: Tally): Covariance {
  const consistent = consistentJordan(options.geoidSigma, options.distance);
  const model = { ...consistent, gravitySigmaMilligals: options.gravitySigma ?? consistent.gravitySigmaMilligals };
  const ratio = model.gravitySigmaMilligals / consistent.gravitySigmaMilligals;
  if (Math.abs(ratio - 1) > GRAVITY_SIGMA_TOLERANCE) {
    tally.warn(
      `--gravity-sigma ${options.gravitySigma} disagrees with the ${consistent.gravitySigmaMilligals.toPrecision(3)} mGal ` +
        `that σn and D ask for, so residual gravity comes out at ${ratio.toFixed(2)} times its size; leave it out`,
    );
  }
  const even = options.step !== undefined || options.max !== undefined;
  const table = jordanTable(model, even ? evenDistances(options) : tableDistances(model));
  tally.count("rows", table.geoid.length);
  return { table, model, noise: [] };
}

/**
 * Finds the self-consistent model whose Cnn is nearest to an empirical one, which need not be that of any field. The
 * fit ends with the first row that is in the tail.
 */
export function nearestJordan(table: CovarianceTable): JordanModel {
  const fallen = table.geoid.findIndex((value) => value < table.geoid[0] / PEAK_TO_TAIL_RATIO);
  const count = fallen < 0 ? table.geoid.length : fallen + 1;
  const [distances, values] = [table.distanceDegrees.subarray(0, count), table.geoid.subarray(0, count)];
  const start = correlationDegrees(table);
  const modelOf = ([logarithm]: number[]): JordanModel =>
    consistentJordan(Math.sqrt(values[0]), start * Math.exp(Math.tanh(logarithm)));
  const cost = (unknowns: number[]): number => {
    const misfits = jordanTable(modelOf(unknowns), distances).geoid.map((value, row) => value - values[row]);
    return dot(misfits, misfits) / values[0] ** 2;
  };
  return modelOf(minimize(cost, [0], 0.1, 1e-10));
}

function evenDistances({ distance, ...given }: z.output<typeof jordanOptions>): Float64Array {
  const [step, max] = [given.step ?? distance / 8, given.max ?? Math.min(180, 40 * distance)];
  const rows = Math.floor(max / step + 1e-6) + 1;
  if (rows < 3 || rows > MOST_ROWS) {
    throw new UsageError(`--step ${step} up to --max ${max} gives ${rows} rows, and a table has 3 to ${MOST_ROWS}`);
  }
  return Float64Array.from({ length: rows }, (_, row) => Number((row * step).toPrecision(14)));
}
