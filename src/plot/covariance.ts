import {
  type CovarianceColumn,
  correlationDegrees,
  covarianceFunction,
} from "../collocation/covariance-model/functions.js";
import { columnsOf } from "../geodesy/pixels.js";
import type { Reference } from "../geodesy/reference-field.js";
import { residualMetres } from "../geodesy/residuals.js";
import { alongTrackMetres, METRES_PER_DEGREE } from "../geodesy/sphere.js";
import type { CovarianceTable } from "../model/covariance.js";
import { filterSamples, isSwath, type Pass, selectSamples } from "../model/pass.js";
import { biasAt, biasFinder, type Solution } from "../model/solution.js";
import { extent, sum } from "../numerics/statistics.js";
import { chart, numberAxis, padded } from "./axes.js";
import { BLUE, GREEN, legend, lineMark, VERMILION } from "./colours.js";
import { passRank, RandomSubset } from "./random-subset.js";
import { beside, dots, type Figure, heading, type Point, segment, stacked, strokes } from "./svg.js";

const KILOMETRES_PER_DEGREE = METRES_PER_DEGREE / 1000;

/** Jordan's Cnn is under 1% of its peak at this many D. */
const REACH_DISTANCES = 10;
const LAGS = 30;
const LEAST_PAIRS = 20;

const MOST_PASSES = 200;
const MOST_PASS_SAMPLES = 1024;
const MOST_STARTS = 128;

const PANELS: { column: CovarianceColumn; title: string; unit: string; scale: number }[] = [
  { column: "geoid", title: "Geoid", unit: "Cnn (cm²)", scale: 1e4 },
  { column: "cross", title: "Geoid with gravity", unit: "Cng (cm·mGal)", scale: 100 },
  { column: "gravity", title: "Gravity", unit: "Cgg (mGal²)", scale: 1 },
];

/** Keeps a random subset of the residuals along track, of bounded size, for their empirical covariance. */
export class ResidualSketch {
  private readonly subset = new RandomSubset<Pass>(MOST_PASSES);

  /** Takes a pass of good samples. */
  add(given: Pass, reference: Reference): void {
    const rank = passRank(given);
    if (!this.subset.wants(rank)) return;
    const [pass] = isSwath(given) ? columnsOf(given, 1) : [given];
    const length = Math.min(pass.timeSeconds.length, MOST_PASS_SAMPLES);
    const start = Math.floor(rank) % (pass.timeSeconds.length - length + 1);
    const part = selectSamples(
      pass,
      Array.from({ length }, (_, row) => start + row),
    );
    const heightMetres = residualMetres(part, reference);
    this.subset.add(
      rank,
      filterSamples({ ...part, heightMetres }, (row) => Number.isFinite(heightMetres[row])),
    );
  }

  /**
   * Gives the empirical covariance as points of distance in degrees and covariance in m². Each is the mean product of
   * two residuals of one pass, about the mean of all. No sample is paired with itself, which keeps the noise out. A
   * solution's biases are taken off first.
   */
  covariances(table: CovarianceTable, solution?: Solution): Point[] {
    const passes = this.subset.items();
    const residuals = passes.map(solution ? lessBias(solution) : ({ heightMetres }) => heightMetres);
    const level = sum(residuals.map(sum)) / sum(residuals.map(({ length }) => length));
    const lagMetres = (reachDegrees(table) * METRES_PER_DEGREE) / LAGS;
    const [products, distances, counts] = [0, 1, 2].map(() => new Float64Array(LAGS));
    for (const [index, pass] of passes.entries()) {
      const [along, heights] = [alongTrackMetres(pass.longitudeDegrees, pass.latitudeDegrees), residuals[index]];
      for (let from = 0; from < along.length; from += Math.ceil(along.length / MOST_STARTS)) {
        for (let to = from + 1; to < along.length; to++) {
          const lag = Math.floor((along[to] - along[from]) / lagMetres);
          if (lag >= LAGS) break;
          products[lag] += (heights[from] - level) * (heights[to] - level);
          distances[lag] += along[to] - along[from];
          counts[lag]++;
        }
      }
    }
    return Array.from(counts.keys())
      .filter((lag) => counts[lag] >= LEAST_PAIRS)
      .map((lag) => [distances[lag] / counts[lag] / METRES_PER_DEGREE, products[lag] / counts[lag]]);
  }
}

/** The table's three covariances as curves, and any empirical ones as dots. */
export function covarianceFigure(
  table: CovarianceTable,
  empirical: { alongTrack?: Point[]; table?: CovarianceTable },
  width: number,
): Figure {
  const reach = reachDegrees(table);
  const other = empirical.table;
  const panels = PANELS.map(({ column, title, unit, scale }) => {
    const covariance = covarianceFunction(table, column);
    const curve = Array.from(
      { length: 201 },
      (_, step): Point => [(reach * step) / 200, covariance((reach * step) / 200)],
    );
    const alongTrack = (column === "geoid" && empirical.alongTrack) || [];
    const tabled = other
      ? Array.from(other.distanceDegrees, (degrees, row): Point => [degrees, other[column][row]]).filter(
          ([degrees]) => degrees <= reach,
        )
      : [];
    const range = extent([0, ...[...curve, ...alongTrack, ...tabled].map(([, value]) => scale * value)]);
    const frame = chart(
      numberAxis([0, reach * KILOMETRES_PER_DEGREE], 6, "Distance (km)"),
      numberAxis(padded(range, 1e-6), 7, unit),
      width / PANELS.length,
      270,
    );
    const inPixels = (points: Point[]): Point[] =>
      points.map(([degrees, value]) => [frame.x(degrees * KILOMETRES_PER_DEGREE), frame.y(scale * value)]);
    const body =
      strokes([segment(0, frame.y(0), frame.width, frame.y(0))], "#999", 0.8) +
      strokes([inPixels(curve)], BLUE, 1.8) +
      dots(inPixels(alongTrack), VERMILION, 5) +
      dots(inPixels(tabled), GREEN, 5);
    return stacked([heading(title, 13), frame.draw(body)], 0);
  });
  const entries = [
    { label: "model", mark: lineMark(BLUE, 1.8) },
    ...(empirical.alongTrack?.length ? [{ label: "empirical, along track", mark: dots([[0, 0]], VERMILION, 5) }] : []),
    ...(other ? [{ label: "empirical, from a table", mark: dots([[0, 0]], GREEN, 5) }] : []),
  ];
  return stacked([beside(panels, 0), legend(entries, width)]);
}

function reachDegrees(table: CovarianceTable): number {
  return Math.min(REACH_DISTANCES * correlationDegrees(table), table.distanceDegrees[table.distanceDegrees.length - 1]);
}

function lessBias(solution: Solution): (pass: Pass) => Float64Array {
  const find = biasFinder(solution);
  return (pass) => {
    const { timeSeconds: times } = pass;
    const bias = solution.biases[find(pass, times[0], times[times.length - 1])];
    return pass.heightMetres.map((height, row) => height - biasAt(bias, times[row]));
  };
}
