import FFT from "fft.js";
import type { FourierSeries } from "./harmonics.js";

/** Six-point interpolation is then within 0.25% of the shortest wave, and far closer on the longer, higher ones. */
const LEAST_NODES_PER_WAVE = 7;
/** A low degree's shortest waves are metres high, and need more nodes than that. */
const FEWEST_COLUMNS = 4096;
const CACHE_BYTES = 256 * 2 ** 20;

const STENCIL = 6;
/** Nodes of the stencil that lie before the cell of the point. */
const MARGIN = 2;

/**
 * A fast stand-in for a harmonic series, by Lagrange interpolation on a fixed global lattice. Its rows are
 * synthesised when first needed, so a value depends on the position alone and never on earlier calls.
 * `seriesOn` is also asked for latitudes just past the poles, where the meridians carry on down the other side.
 */
export function latticeInterpolator(
  maxDegree: number,
  seriesOn: (latitudeDegrees: number) => FourierSeries,
  cacheBytes = CACHE_BYTES,
): (longitudeDegrees: number, latitudeDegrees: number) => number {
  const columns = Math.max(FEWEST_COLUMNS, 2 ** Math.ceil(Math.log2(LEAST_NODES_PER_WAVE * maxDegree)));
  const nodesPerDegree = columns / 360;
  const rows = new RowCache(columns, (row) => seriesOn((row - MARGIN) / nodesPerDegree - 90), cacheBytes);
  const weights = new Float64Array(STENCIL);

  return (longitudeDegrees, latitudeDegrees) => {
    if (!(Math.abs(latitudeDegrees) <= 90 && Number.isFinite(longitudeDegrees))) return Number.NaN;
    const east = longitudeDegrees * nodesPerDegree;
    const north = (latitudeDegrees + 90) * nodesPerDegree;
    const firstRow = Math.floor(north) | 0;
    const column = Math.floor(east) & (columns - 1);
    setLagrangeWeights(weights, east - Math.floor(east));
    const w0 = weights[0];
    const w1 = weights[1];
    const w2 = weights[2];
    const w3 = weights[3];
    const w4 = weights[4];
    const w5 = weights[5];
    setLagrangeWeights(weights, north - firstRow);
    let sum = 0;
    for (let step = 0; step < STENCIL; step++) {
      const row = rows.get(firstRow + step);
      const west = w0 * row[column] + w1 * row[column + 1] + w2 * row[column + 2];
      sum += weights[step] * (west + w3 * row[column + 3] + w4 * row[column + 4] + w5 * row[column + 5]);
    }
    return sum;
  };
}

/** For nodes at −2, −1, … 3 and a point at `fraction`, between 0 and 1. */
function setLagrangeWeights(weights: Float64Array, fraction: number): void {
  const first = (fraction + 2) * (fraction + 1);
  const middle = fraction * (fraction - 1);
  const last = (fraction - 2) * (fraction - 3);
  weights[0] = (fraction + 1) * middle * last * (-1 / 120);
  weights[1] = (fraction + 2) * middle * last * (1 / 24);
  weights[2] = first * (fraction - 1) * last * (-1 / 12);
  weights[3] = first * fraction * last * (1 / 12);
  weights[4] = first * middle * (fraction - 3) * (-1 / 24);
  weights[5] = first * middle * (fraction - 2) * (1 / 120);
}

/** Whole parallels, each starting `MARGIN` nodes west of 0° and overlapping itself so that no stencil wraps. */
class RowCache {
  private readonly rows: (Float32Array | undefined)[];
  private room: number;
  private fourier?: { transform: FFT; spectrum: Float64Array; samples: Float64Array };

  constructor(
    private readonly columns: number,
    private readonly seriesOf: (row: number) => FourierSeries,
    bytes: number,
  ) {
    this.rows = new Array(columns / 2 + STENCIL).fill(undefined);
    this.room = Math.max(STENCIL, Math.floor(bytes / (columns * Float32Array.BYTES_PER_ELEMENT)));
  }

  get(row: number): Float32Array {
    return this.rows[row] ?? this.add(row);
  }

  private add(row: number): Float32Array {
    if (this.room > 0) this.room--;
    else this.dropFarthestFrom(row);
    const values = this.sample(this.seriesOf(row));
    this.rows[row] = values;
    return values;
  }

  /** Tracks sweep north and south, so the farthest row is the one needed last. */
  private dropFarthestFrom(row: number): void {
    const [south, north] = [this.rows.findIndex(Boolean), this.rows.findLastIndex(Boolean)];
    this.rows[row - south > north - row ? south : north] = undefined;
  }

  private sample({ cosine, sine }: FourierSeries): Float32Array {
    const { columns } = this;
    this.fourier ??= {
      transform: new FFT(columns),
      spectrum: new Float64Array(2 * columns),
      samples: new Float64Array(2 * columns),
    };
    const { transform, spectrum, samples } = this.fourier;
    // The real part of (a + ib) exp(−imλ) is a cos mλ + b sin mλ.
    for (let order = 0; order < cosine.length; order++) {
      spectrum[2 * order] = cosine[order];
      spectrum[2 * order + 1] = sine[order];
    }
    transform.transform(samples, spectrum);
    const values = new Float32Array(columns + STENCIL - 1);
    for (let node = 0; node < values.length; node++) values[node] = samples[2 * ((node - MARGIN) & (columns - 1))];
    return values;
  }
}
