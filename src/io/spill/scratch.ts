import { randomUUID } from "node:crypto";
import { closeSync, openSync, readSync, unlinkSync, writeSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileError } from "../files/errors.js";

const BUFFER_BYTES = 1 << 20;

/** Room on disk, in TMPDIR. The file loses its name as soon as it is open, so not even a kill leaves it behind. */
export class ScratchFile {
  size = 0;
  private descriptor?: number;
  /** The bytes from `written` up to `size`. */
  private waiting?: Buffer;
  private written = 0;

  /** Copies the bytes, and gives their offset. */
  append(bytes: Uint8Array): number {
    if (this.size - this.written + bytes.length > BUFFER_BYTES) this.flush();
    if (bytes.length > BUFFER_BYTES) this.write(bytes);
    else {
      this.waiting ??= Buffer.allocUnsafe(BUFFER_BYTES);
      this.waiting.set(bytes, this.size - this.written);
    }
    this.size += bytes.length;
    return this.size - bytes.length;
  }

  read(offset: number, length: number): Buffer {
    return this.readInto(offset, Buffer.allocUnsafe(length));
  }

  readInto(offset: number, bytes: Buffer): Buffer {
    if (offset + bytes.length > this.written) this.flush();
    return fill(this.open(), offset, bytes);
  }

  close(): void {
    if (this.descriptor !== undefined) closeSync(this.descriptor);
    [this.descriptor, this.waiting] = [undefined, undefined];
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
    if (this.waiting) this.write(this.waiting.subarray(0, this.size - this.written));
  }

  private write(bytes: Uint8Array): void {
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
  return fill(descriptor, offset, Buffer.allocUnsafe(length));
}

function fill(descriptor: number, offset: number, bytes: Buffer): Buffer {
  const { length } = bytes;
  let done = 0;
  for (let count = 1; done < length && count > 0; done += count)
    count = readSync(descriptor, bytes, done, length - done, offset + done);
  return bytes.subarray(0, done);
}
