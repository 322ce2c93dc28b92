import { GEODYN_RECORD_BYTES as RECORD_BYTES } from "../../model/pass.js";
import type { Form } from "./forms.js";
import { viewOf } from "./record.js";
import { SegmentFlag, WORD_BYTES } from "./unframe.js";

const BLOCK_BYTES = 6144;

/** Puts framing around records. */
export class Framer {
  private readonly block = new Uint8Array(BLOCK_BYTES);
  private blockBytes = WORD_BYTES;

  constructor(readonly form: Form) {}

  /** The bytes that these unframed records complete. */
  push(records: Uint8Array): Uint8Array[] {
    const { framing, numbers } = this.form;
    if (framing === "raw") return [records];
    if (framing === "vbs") return this.fillBlocks(records);
    const count = records.length / RECORD_BYTES;
    const stride = RECORD_BYTES + (framing === "fortran" ? 2 : 1) * WORD_BYTES;
    const framed = new Uint8Array(count * stride);
    const view = viewOf(framed);
    for (let row = 0; row < count; row++) {
      const at = row * stride;
      framed.set(records.subarray(row * RECORD_BYTES, (row + 1) * RECORD_BYTES), at + WORD_BYTES);
      if (framing === "segments") writeWord(framed, at, stride, 0);
      else {
        view.setInt32(at, RECORD_BYTES, numbers === "le");
        view.setInt32(at + stride - WORD_BYTES, RECORD_BYTES, numbers === "le");
      }
    }
    return [framed];
  }

  /** The open block, if there is one. */
  flush(): Uint8Array[] {
    if (this.blockBytes === WORD_BYTES) return [];
    writeWord(this.block, 0, this.blockBytes, 0);
    const block = this.block.slice(0, this.blockBytes);
    this.blockBytes = WORD_BYTES;
    return [block];
  }

  private fillBlocks(records: Uint8Array): Uint8Array[] {
    const blocks: Uint8Array[] = [];
    for (let at = 0; at < records.length; ) {
      const written = at % RECORD_BYTES;
      const bytes = Math.min(RECORD_BYTES - written, BLOCK_BYTES - this.blockBytes - WORD_BYTES);
      const flags =
        (written > 0 ? SegmentFlag.continued : 0) | (written + bytes < RECORD_BYTES ? SegmentFlag.continues : 0);
      writeWord(this.block, this.blockBytes, WORD_BYTES + bytes, flags);
      this.block.set(records.subarray(at, at + bytes), this.blockBytes + WORD_BYTES);
      this.blockBytes += WORD_BYTES + bytes;
      at += bytes;
      if (this.blockBytes + WORD_BYTES >= BLOCK_BYTES) blocks.push(...this.flush());
    }
    return blocks;
  }
}

function writeWord(bytes: Uint8Array, at: number, length: number, flags: number): void {
  bytes[at] = length >> 8;
  bytes[at + 1] = length & 0xff;
  bytes[at + 2] = flags;
  bytes[at + 3] = 0;
}
