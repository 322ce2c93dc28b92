/** The size of a shared buffer. It is small, because one column that is kept keeps the whole buffer alive. */
const SLAB_BYTES = 32 * 1024;

/** Lets short columns share buffers, since making a buffer takes longer than filling a short pass. */
export class Pool {
  private slab = new ArrayBuffer(0);
  private used = 0;

  /** Reserves bytes that are all zero and are aligned for doubles. */
  reserve(bytes: number): { buffer: ArrayBuffer; offset: number } {
    if (bytes > SLAB_BYTES / 4) return { buffer: new ArrayBuffer(bytes), offset: 0 };
    if (this.used + bytes > this.slab.byteLength) [this.slab, this.used] = [new ArrayBuffer(SLAB_BYTES), 0];
    const offset = this.used;
    this.used += 8 * Math.ceil(bytes / 8);
    return { buffer: this.slab, offset };
  }
}

/** The pool for columns that are soon dropped. A stage that keeps many passes copies them to a pool of its own. */
export const SHORT_LIVED = new Pool();

export function allocateNumbers(count: number): Float64Array {
  const { buffer, offset } = SHORT_LIVED.reserve(8 * count);
  return new Float64Array(buffer, offset, count);
}

export function allocateBytes(count: number): Uint8Array {
  const { buffer, offset } = SHORT_LIVED.reserve(count);
  return new Uint8Array(buffer, offset, count);
}
