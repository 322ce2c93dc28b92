import FFT from "fft.js";
import type { FourierSeries } from "./harmonics.js";
import { PARALLELS_AT_ONCE } from "./synthesis.js";

/** Interpolation uses this many nodes along each axis. */
export const STENCIL = 6;
/** This many of the stencil's nodes lie west, or south, of the cell that holds the point. */
const MARGIN = 2;

/** Gives the Fourier series along each of up to `PARALLELS_AT_ONCE` parallels. */
export type SeriesOn = (latitudesDegrees: number[]) => FourierSeries[];

/**
 * The rows of a global lattice, synthesised when first needed and then cached. The lattice starts `MARGIN` nodes west
 * of 0° and south of the pole, and each row overlaps itself, so that no stencil has to wrap round.
 */
export class LatticeRows {
  private readonly rows: (Float32Array | undefined)[];
  private freeRows: number;
  private fourier?: { transform: FFT; spectrum: Float64Array; samples: Float64Array };

  constructor(
    private readonly columns: number,
    private readonly seriesOn: SeriesOn,
    cacheBytes: number,
  ) {
    this.rows = new Array(columns / 2 + STENCIL).fill(undefined);
    const rowBytes = Float32Array.BYTES_PER_ELEMENT * (columns + STENCIL);
    // However small the cache, it holds one stencil and the rows that were synthesised along with it.
    this.freeRows = Math.max(Math.floor(cacheBytes / rowBytes), STENCIL + 2 * PARALLELS_AT_ONCE);
  }

  /** The nodes of a row. A later call may reuse the array for another row. */
  nodesOf(row: number): Float32Array {
    return this.rows[row] ?? this.synthesise(row);
  }

  /** Synthesises the row's neighbours too, since their series cost nothing more. */
  private synthesise(row: number): Float32Array {
    const first = row - (row % PARALLELS_AT_ONCE);
    const group = Array.from({ length: PARALLELS_AT_ONCE }, (_, step) => first + step);
    const missing = group.filter((other) => other < this.rows.length && !this.rows[other]);
    const latitudes = missing.map((other) => (other - MARGIN) / (this.columns / 360) - 90);
    for (const [index, series] of this.seriesOn(latitudes).entries())
      this.rows[missing[index]] = this.evaluate(series, this.allocateRow(row));
    return this.nodesOf(row);
  }

  /** A full cache gives up the row farthest from the one in use. Tracks sweep north and south, so it is needed last. */
  private allocateRow(rowInUse: number): Float32Array {
    if (this.freeRows > 0) {
      this.freeRows--;
      return new Float32Array(this.columns + STENCIL);
    }
    const [south, north] = [this.rows.findIndex(Boolean), this.rows.findLastIndex(Boolean)];
    const farthest = rowInUse - south > north - rowInUse ? south : north;
    const nodes = this.nodesOf(farthest);
    this.rows[farthest] = undefined;
    return nodes;
  }

  /** Fills `nodes` with the values of the series, by FFT. */
  private evaluate({ cosine, sine }: FourierSeries, nodes: Float32Array): Float32Array {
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
    for (let node = 0; node < nodes.length; node++) nodes[node] = samples[2 * ((node - MARGIN) & (columns - 1))];
    return nodes;
  }
}
