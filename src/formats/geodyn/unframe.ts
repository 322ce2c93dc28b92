import { GEODYN_RECORD_BYTES } from "../../model/pass.js";
import type { Form } from "./forms.js";
import { viewOf } from "./record.js";

/** The size of a block word, a segment word and a Fortran length. */
export const WORD_BYTES = 4;

/** Bits of a segment word's third byte: 0 is a whole record, 1 its first part, 2 its last, 3 a middle one. */
export const SegmentFlag = { continues: 1, continued: 2 } as const;

/** The whole records that one chunk completed. */
export interface RecordBatch {
  /** The records end to end, without framing, in memory of their own. */
  records: Uint8Array;
  /** The offset in the input of each record's first byte. The array is valid until the next chunk is pushed. */
  offsets: Float64Array;
  /** Broken framing, met after those records. Nothing beyond it can be trusted. */
  fault?: { offset: number; cause: string };
}

/** Strips the framing from chunks that are cut anywhere. */
export class Unframer {
  /** The first `partBytes` are the start of a spanned record; the rest is input not yet used. */
  private held: Uint8Array = new Uint8Array(0);
  private offsets = new Float64Array(0);
  private count = 0;
  private partBytes = 0;
  private partOffset = 0;
  private spanning = false;
  private blockBytesLeft = 0;
  /** The length of the input so far. */
  bytesSeen = 0;

  constructor(
    private readonly form: Form,
    private readonly recordBytes = GEODYN_RECORD_BYTES,
  ) {}

  /** True when an input that ends here was cut short. */
  get unfinished(): boolean {
    return this.held.length > 0 || this.spanning || this.blockBytesLeft > 0;
  }

  push(chunk: Uint8Array): RecordBatch {
    // The input is copied only here. The records are then moved together in place, overwriting their framing.
    const data = new Uint8Array(Buffer.allocUnsafeSlow(this.held.length + chunk.length).buffer);
    data.set(this.held);
    data.set(chunk, this.held.length);
    this.bytesSeen += chunk.length;
    if (this.offsets.length * this.recordBytes < data.length)
      this.offsets = new Float64Array(2 * Math.ceil(data.length / this.recordBytes));
    this.count = 0;
    const batch: RecordBatch = { records: data, offsets: this.offsets };
    const { framing } = this.form;
    const used = framing === "raw" || framing === "fortran" ? this.takeFixed(batch) : this.takeSegments(batch);
    batch.offsets = this.offsets.subarray(0, this.count);
    const wholeBytes = this.count * this.recordBytes;
    this.held = Buffer.concat([data.subarray(wholeBytes, wholeBytes + this.partBytes), data.subarray(used)]);
    batch.records = data.subarray(0, wholeBytes);
    return batch;
  }

  private takeFixed(batch: RecordBatch): number {
    const { records: data, offsets } = batch;
    const [view, origin, little] = [viewOf(data), this.bytesSeen - data.length, this.form.numbers === "le"];
    const lead = this.form.framing === "fortran" ? WORD_BYTES : 0;
    const stride = this.recordBytes + 2 * lead;
    let at = 0;
    for (; at + stride <= data.length; at += stride) {
      if (lead > 0) {
        const word = view.getInt32(at, little) === this.recordBytes ? at + lead + this.recordBytes : at;
        const length = view.getInt32(word, little);
        if (length !== this.recordBytes) {
          batch.fault = {
            offset: origin + word,
            cause: `the Fortran record length is ${length}, not ${this.recordBytes}`,
          };
          break;
        }
        data.copyWithin(this.count * this.recordBytes, at + lead, at + lead + this.recordBytes);
      }
      offsets[this.count++] = origin + at + lead;
    }
    return at;
  }

  private takeSegments(batch: RecordBatch): number {
    const { records: data, offsets } = batch;
    const origin = this.bytesSeen - data.length;
    const blocked = this.form.framing === "vbs";
    let at = this.partBytes;
    while (at + WORD_BYTES <= data.length) {
      const length = (data[at] << 8) | data[at + 1];
      const flags = data[at + 2];
      const startsBlock = blocked && this.blockBytesLeft === 0;
      const cause = startsBlock ? blockFault(length) : this.segmentFault(length, flags);
      if (cause !== undefined) {
        batch.fault = { offset: origin + at, cause };
        break;
      }
      if (startsBlock) {
        this.blockBytesLeft = length - WORD_BYTES;
        at += WORD_BYTES;
        continue;
      }
      if (at + length > data.length) break;
      if (!this.spanning) this.partOffset = origin + at + WORD_BYTES;
      data.copyWithin(this.count * this.recordBytes + this.partBytes, at + WORD_BYTES, at + length);
      this.spanning = (flags & SegmentFlag.continues) !== 0;
      this.partBytes = this.spanning ? this.partBytes + length - WORD_BYTES : 0;
      if (!this.spanning) offsets[this.count++] = this.partOffset;
      if (blocked) this.blockBytesLeft -= length;
      at += length;
    }
    return at;
  }

  private segmentFault(length: number, flags: number): string | undefined {
    if (length < WORD_BYTES) return `the segment length is ${length}, less than its own word`;
    if (flags > 3) return `the segment code is ${flags}, not 0 to 3`;
    if (this.form.framing === "vbs" && length > this.blockBytesLeft) {
      return `the segment has ${length} bytes, but its block has only ${this.blockBytesLeft} left`;
    }
    if (this.spanning !== ((flags & SegmentFlag.continued) !== 0)) {
      return this.spanning ? "a spanned record lacks its last segment" : "a spanned record lacks its first segment";
    }
    const total = this.partBytes + length - WORD_BYTES;
    if (flags & SegmentFlag.continues ? total <= this.recordBytes : total === this.recordBytes) return undefined;
    return `the record has ${total} bytes, not ${this.recordBytes}`;
  }
}

function blockFault(length: number): string | undefined {
  return length < WORD_BYTES ? `the block length is ${length}, less than its own word` : undefined;
}
