/** A Float64Array that grows: compact, where an array of millions of numbers would burden the collector. */
export class GrowingColumn {
  length = 0;
  private store = new Float64Array(64);

  push(value: number): void {
    if (this.length === this.store.length) this.reserve(1);
    this.store[this.length++] = value;
  }

  append(values: ArrayLike<number>): void {
    this.reserve(values.length);
    this.store.set(values, this.length);
    this.length += values.length;
  }

  /** A view, which the next push may leave behind. */
  get values(): Float64Array {
    return this.store.subarray(0, this.length);
  }

  private reserve(more: number): void {
    if (this.length + more <= this.store.length) return;
    const larger = new Float64Array(Math.ceil(1.5 * (this.length + more)));
    larger.set(this.values);
    this.store = larger;
  }
}
