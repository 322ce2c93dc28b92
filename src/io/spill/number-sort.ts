import { addToList } from "../../common/lists.js";
import { ScratchFile } from "./scratch.js";

const NUMBER_BYTES = Float64Array.BYTES_PER_ELEMENT;

/** A piece on disk is followed by the place of its key's piece before it, so that no index grows in memory. */
type Piece = [offset: number, bytes: number];

/** Sorts lists of numbers by a numeric key. Past the budget they go to disk. Close it when done. */
export class NumberSort {
  private readonly scratch = new ScratchFile();
  private held: Float64Array;
  private heldCount = 0;
  /** For each key, where its lists lie in `held`, as start, end, start, end, … */
  private readonly spans = new Map<number, number[]>();
  private readonly lastPieces = new Map<number, Piece>();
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
      const offset = this.scratch.size;
      for (let span = 0; span < spans.length; span += 2)
        this.scratch.append(bytesOf(this.held.subarray(spans[span], spans[span + 1])));
      const piece: Piece = [offset, this.scratch.size - offset];
      this.scratch.append(bytesOf(Float64Array.from(this.lastPieces.get(key) ?? [0, 0])));
      this.lastPieces.set(key, piece);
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
    const piece = Float64Array.from(this.lastPieces.get(key) ?? [0, 0]);
    for (let end = into.byteLength; end > 0; ) {
      const [offset, bytes] = piece;
      end -= bytes;
      this.scratch.readInto(offset, bytesOf(into).subarray(end, end + bytes));
      this.scratch.readInto(offset + bytes, bytesOf(piece));
    }
  }
}

function bytesOf({ buffer, byteOffset, byteLength }: Float64Array): Buffer {
  return Buffer.from(buffer, byteOffset, byteLength);
}
