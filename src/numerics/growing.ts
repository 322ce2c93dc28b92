/** A Float64Array that grows as needed. An ordinary array of millions of numbers would slow the garbage collector. */
export class GrowingColumn {
  length = 0;
  private buffer = new Float64Array(64);

  push(value: number): void {
    if (this.length === this.buffer.length) this.reserve(1);
    this.buffer[this.length++] = value;
  }

  append(values: ArrayLike<number>): void {
    this.reserve(values.length);
    this.buffer.set(values, this.length);
    this.length += values.length;
  }

  /** A view of the values so far. It may be out of date after the next `push` or `append`. */
  get values(): Float64Array {
    return this.buffer.subarray(0, this.length);
  }

  private reserve(more: number): void {
    if (this.length + more <= this.buffer.length) return;
    const larger = new Float64Array(Math.ceil(1.5 * (this.length + more)));
    larger.set(this.values);
    this.buffer = larger;
  }
}
