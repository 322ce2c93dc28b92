import { addToList } from "../common/lists.js";
import { ScratchFile } from "./scratch.js";

const NUMBER_BYTES = Float64Array.BYTES_PER_ELEMENT;

/** A piece on disk begins with the offset and the length of its key's piece before it, so that no index grows in memory. */
const HEADER_NUMBERS = 2;

/** Sorts lists of numbers by a numeric key. Past the budget they go to disk. Close it when done. */
export class NumberSort {
  private readonly scratch = new ScratchFile();
  private held: Float64Array;
  private heldCount = 0;
  /** For each key, where its lists lie in `held`, as start, end, start, end, … */
  private readonly spans = new Map<number, number[]>();
  private readonly lastPieces = new Map<number, [offset: number, bytes: number]>();
  private readonly counts = new Map<number, number>();

  constructor(private readonly budgetBytes: number) {
    this.held = new Float64Array(Math.min(1024, Math.ceil(budgetBytes / NUMBER_BYTES)));
  }

  /** The size of the key that has most numbers. */
  get largestBytes(): number {
    return NUMBER_BYTES * [...this.counts.values()].reduce((most, count) => Math.max(most, count), 0);
  }

  /** Copies the numbers. */
  add(key: number, numbers: Float64Array): void {
    if (NUMBER_BYTES * (this.heldCount + numbers.length) > this.budgetBytes) this.spill();
    const [start, end] = [this.heldCount, this.heldCount + numbers.length];
    if (end > this.held.length) {
      const larger = new Float64Array(Math.max(end, Math.min(4 * end, Math.floor(this.budgetBytes / NUMBER_BYTES))));
      larger.set(this.held);
      this.held = larger;
    }
    this.held.set(numbers, start);
    this.heldCount = end;
    addToList(this.spans, key, start);
    addToList(this.spans, key, end);
    this.counts.set(key, (this.counts.get(key) ?? 0) + numbers.length);
  }

  /** The keys in rising order, each with its numbers in the order of adding. The next key overwrites those numbers. */
  *sorted(): Generator<[key: number, numbers: Float64Array]> {
    if (this.lastPieces.size > 0) {
      this.spill();
      this.held = new Float64Array(0);
    }
    const room = new Float64Array(this.largestBytes / NUMBER_BYTES);
    for (const [key, count] of [...this.counts].sort(([one], [other]) => one - other)) {
      const numbers = room.subarray(0, count);
      if (this.lastPieces.size > 0) this.readPieces(key, numbers);
      else this.copyHeld(key, numbers);
      yield [key, numbers];
    }
  }

  close(): void {
    this.scratch.close();
  }

  private spill(): void {
    for (const [key, spans] of this.spans) {
      const count = spans.reduce((total, edge, nth) => total + (nth % 2 === 0 ? -edge : edge), 0);
      const piece = new Float64Array(HEADER_NUMBERS + count);
      piece.set(this.lastPieces.get(key) ?? [0, 0]);
      this.copyHeld(key, piece.subarray(HEADER_NUMBERS));
      this.lastPieces.set(key, [this.scratch.append(new Uint8Array(piece.buffer)), piece.byteLength]);
    }
    this.spans.clear();
    this.heldCount = 0;
  }

  private copyHeld(key: number, into: Float64Array): void {
    const spans = this.spans.get(key) ?? [];
    for (let span = 0, at = 0; span < spans.length; at += spans[span + 1] - spans[span], span += 2)
      into.set(this.held.subarray(spans[span], spans[span + 1]), at);
  }

  private readPieces(key: number, into: Float64Array): void {
    const [bytes, header] = [new Uint8Array(into.buffer), new Float64Array(HEADER_NUMBERS)];
    header.set(this.lastPieces.get(key) ?? [0, 0]);
    for (let end = into.byteLength; header[1] > 0; ) {
      const piece = this.scratch.read(header[0], header[1]);
      end -= piece.length - header.byteLength;
      bytes.set(piece.subarray(header.byteLength), end);
      new Uint8Array(header.buffer).set(piece.subarray(0, header.byteLength));
    }
  }
}
