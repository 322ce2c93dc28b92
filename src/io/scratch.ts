import { randomUUID } from "node:crypto";
import { closeSync, openSync, readSync, unlinkSync, writeSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileError } from "./file-errors.js";

const BUFFER_BYTES = 1 << 20;

/** Room on disk, in TMPDIR. The file loses its name as soon as it is open, so not even a kill leaves it behind. */
export class ScratchFile {
  size = 0;
  private descriptor?: number;
  private waiting: Uint8Array[] = [];
  private written = 0;

  /** Gives the offset of the bytes, which must not change afterwards. */
  append(bytes: Uint8Array): number {
    this.waiting.push(bytes);
    this.size += bytes.length;
    if (this.size - this.written >= BUFFER_BYTES) this.flush();
    return this.size - bytes.length;
  }

  read(offset: number, length: number): Buffer {
    if (offset + length > this.written) this.flush();
    return readExactly(this.open(), offset, length);
  }

  close(): void {
    if (this.descriptor !== undefined) closeSync(this.descriptor);
    this.descriptor = undefined;
  }

  private open(): number {
    if (this.descriptor === undefined) {
      const path = join(tmpdir(), `altistream-${randomUUID()}`);
      this.descriptor = openSync(path, "wx+", 0o600);
      unlinkSync(path);
    }
    return this.descriptor;
  }

  private flush(): void {
    const bytes = Buffer.concat(this.waiting.splice(0));
    try {
      for (let done = 0; done < bytes.length; )
        done += writeSync(this.open(), bytes, done, bytes.length - done, this.written + done);
    } catch (error) {
      throw fileError(`temporary space in ${tmpdir()} (set by TMPDIR)`, error);
    }
    this.written += bytes.length;
  }
}

/** Fewer than `length` bytes only at the end of the file. */
export function readExactly(descriptor: number, offset: number, length: number): Buffer {
  const bytes = Buffer.allocUnsafe(length);
  let done = 0;
  for (let count = 1; done < length && count > 0; done += count)
    count = readSync(descriptor, bytes, done, length - done, offset + done);
  return bytes.subarray(0, done);
}
