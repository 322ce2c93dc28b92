/** Small enough that a column which is kept does not hold on to much. */
const SLAB_BYTES = 32 * 1024;

/** Short columns share buffers, since making one costs more than filling a short pass. */
export class Pool {
  private slab = new ArrayBuffer(0);
  private used = 0;

  /** Zeroed room, aligned for doubles. */
  reserve(bytes: number): { buffer: ArrayBuffer; offset: number } {
    if (bytes > SLAB_BYTES / 4) return { buffer: new ArrayBuffer(bytes), offset: 0 };
    if (this.used + bytes > this.slab.byteLength) [this.slab, this.used] = [new ArrayBuffer(SLAB_BYTES), 0];
    const offset = this.used;
    this.used += 8 * Math.ceil(bytes / 8);
    return { buffer: this.slab, offset };
  }
}

/** For columns that soon go. A stage that keeps many passes copies them to a pool of its own. */
export const SHORT_LIVED = new Pool();

export function allocateNumbers(count: number): Float64Array {
  const { buffer, offset } = SHORT_LIVED.reserve(8 * count);
  return new Float64Array(buffer, offset, count);
}

export function allocateBytes(count: number): Uint8Array {
  const { buffer, offset } = SHORT_LIVED.reserve(count);
  return new Uint8Array(buffer, offset, count);
}
