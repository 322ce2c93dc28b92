import FFT from "fft.js";
import type { FourierSeries } from "./harmonics.js";
import type { RowKeeper } from "./reference-field.js";
import { PARALLELS_AT_ONCE } from "./synthesis.js";

export const STENCIL = 6;
/** Nodes of the stencil that lie before the cell of the point. */
export const MARGIN = 2;

/** How many rows a lattice has, and how many bytes each takes. */
export function latticeShape(columns: number): { rowCount: number; rowBytes: number } {
  return { rowCount: columns / 2 + STENCIL, rowBytes: 4 * (columns + STENCIL) };
}

/**
 * Whole parallels, each starting `MARGIN` nodes west of 0° and overlapping itself so that no stencil wraps.
 * They are made when first needed, and fill `memory` from `freeAddress` on. It must hold more rows than a stencil.
 */
export class LatticeRows {
  /** Of each row in `memory`, or 0. This table lies at the start of it. */
  readonly addresses: Int32Array;
  readonly nodes: Float32Array;
  keeper?: RowKeeper;
  private fourier?: { transform: FFT; spectrum: Float64Array; samples: Float64Array };

  constructor(
    private readonly columns: number,
    private readonly seriesOf: (rows: number[]) => FourierSeries[],
    memory: ArrayBuffer,
    private freeAddress: number,
    private freeRows: number,
  ) {
    this.addresses = new Int32Array(memory, 0, latticeShape(columns).rowCount);
    this.nodes = new Float32Array(memory);
  }

  /** Makes sure of the rows of one stencil. */
  require(firstRow: number): void {
    for (let row = firstRow; row < firstRow + STENCIL; row++)
      if (this.addresses[row] === 0) this.fetch(row, firstRow + (STENCIL - 1) / 2);
  }

  private fetch(row: number, stencilMiddle: number): void {
    const kept = this.keeper?.get(row);
    if (kept) this.roomFor(row, stencilMiddle).set(kept);
    else this.make(row, stencilMiddle);
  }

  /** Makes the row's neighbours too, since their series cost nothing more. */
  private make(row: number, stencilMiddle: number): void {
    const { addresses } = this;
    const first = row - (row % PARALLELS_AT_ONCE);
    const group = Array.from({ length: PARALLELS_AT_ONCE }, (_, step) => first + step);
    const lacking = group.filter((other) => addresses[other] === 0);
    for (const [place, series] of this.seriesOf(lacking).entries()) {
      const room = this.roomFor(lacking[place], stencilMiddle);
      this.sample(series, room.byteOffset / 4);
      this.keeper?.put(lacking[place], room);
    }
  }

  private roomFor(row: number, stencilMiddle: number): Uint8Array {
    this.addresses[row] = this.freeRows > 0 ? this.freshRoom() : this.dropFarthestFrom(stencilMiddle);
    return new Uint8Array(this.nodes.buffer, this.addresses[row], latticeShape(this.columns).rowBytes);
  }

  private freshRoom(): number {
    const address = this.freeAddress;
    this.freeRows--;
    this.freeAddress += latticeShape(this.columns).rowBytes;
    return address;
  }

  /** Tracks sweep north and south, so the farthest row is the one needed last. */
  private dropFarthestFrom(row: number): number {
    const [south, north] = [this.addresses.findIndex(Boolean), this.addresses.findLastIndex(Boolean)];
    const farthest = row - south > north - row ? south : north;
    const address = this.addresses[farthest];
    this.addresses[farthest] = 0;
    return address;
  }

  private sample({ cosine, sine }: FourierSeries, start: number): void {
    const { columns, nodes } = this;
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
    for (let node = 0; node < columns + STENCIL; node++)
      nodes[start + node] = samples[2 * ((node - MARGIN) & (columns - 1))];
  }
}
