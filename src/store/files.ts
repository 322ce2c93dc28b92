import { closeSync, fstatSync, fsyncSync, openSync, readSync, writeSync } from "node:fs";
import { basename } from "node:path";
import { codeOf } from "../common/errors.js";
import { allocateBytes } from "../common/pool.js";
import { checksumOf } from "../formats/protobuf/checksum.js";
import { type ByteRange, type StoredFile, storeDamage } from "../formats/store/manifest.js";
import { fileError, withFileErrors } from "../io/files/errors.js";

const BUFFER_BYTES = 1024 * 1024;

/** An immutable file, held open so that it outlives its removal by a writer. All that is read from it is checked. */
export class FileReader {
  private readonly descriptor: number;

  constructor(
    readonly path: string,
    length?: number,
  ) {
    try {
      this.descriptor = openSync(path, "r");
    } catch (error) {
      throw codeOf(error) === "ENOENT" ? storeDamage(path, "is missing") : fileError(path, error);
    }
    const { size } = fstatSync(this.descriptor);
    if (length === undefined || size === length) return;
    this.close();
    throw storeDamage(path, `has ${size} bytes where ${length} were written`);
  }

  bytes({ offset, length, checksum }: ByteRange): Uint8Array {
    const bytes = allocateBytes(length);
    this.fill(bytes, offset);
    if (checksumOf(bytes) !== checksum) throw storeDamage(this.path, `byte ${offset}: a checksum does not match`);
    return bytes;
  }

  numbers(range: ByteRange): Float64Array {
    if (range.length === 0) return new Float64Array(0);
    const { buffer, byteOffset, length } = this.bytes(range);
    return new Float64Array(buffer, byteOffset, length / 8);
  }

  /** Reads every byte. */
  verify({ length, checksum }: StoredFile): void {
    const buffer = Buffer.allocUnsafe(BUFFER_BYTES);
    let found = 0;
    for (let offset = 0; offset < length; offset += BUFFER_BYTES)
      found = checksumOf(this.fill(buffer.subarray(0, length - offset), offset), found);
    if (found !== checksum) throw storeDamage(this.path, "its checksum does not match");
  }

  close(): void {
    closeSync(this.descriptor);
  }

  private fill(bytes: Uint8Array, offset: number): Uint8Array {
    for (let done = 0, count = 0; done < bytes.length; done += count) {
      count = withFileErrors(this.path, () =>
        readSync(this.descriptor, bytes, done, bytes.length - done, offset + done),
      );
      if (count === 0) throw storeDamage(this.path, `byte ${offset + done}: the file is cut`);
    }
    return bytes;
  }
}

/** A new file, written from start to end. */
export class FileWriter {
  readonly name: string;
  private descriptor?: number;
  private readonly buffer = Buffer.allocUnsafe(BUFFER_BYTES);
  private held = 0;
  private length = 0;
  private checksum = 0;

  constructor(
    readonly path: string,
    private readonly onWrite?: () => void,
  ) {
    this.name = basename(path);
    this.descriptor = withFileErrors(path, () => openSync(path, "wx"));
  }

  append(data: Uint8Array | Float64Array): ByteRange {
    const bytes = new Uint8Array(data.buffer, data.byteOffset, data.byteLength);
    if (this.held + bytes.length > BUFFER_BYTES) this.flush();
    if (bytes.length > BUFFER_BYTES) this.write(bytes);
    else {
      this.buffer.set(bytes, this.held);
      this.held += bytes.length;
    }
    this.length += bytes.length;
    return { offset: this.length - bytes.length, length: bytes.length, checksum: checksumOf(bytes) };
  }

  /** Lets a reader see what has been appended. */
  flush(): void {
    if (this.held > 0) this.write(this.buffer.subarray(0, this.held));
    this.held = 0;
  }

  /** Returns once the bytes are on the disk. */
  finish(): StoredFile {
    this.flush();
    withFileErrors(this.path, () => {
      fsyncSync(this.descriptor as number);
      this.close();
    });
    return { name: this.name, length: this.length, checksum: this.checksum };
  }

  close(): void {
    const { descriptor } = this;
    this.descriptor = undefined;
    if (descriptor !== undefined) closeSync(descriptor);
  }

  private write(bytes: Uint8Array): void {
    this.checksum = checksumOf(bytes, this.checksum);
    for (let done = 0; done < bytes.length; )
      done += withFileErrors(this.path, () => writeSync(this.descriptor as number, bytes, done));
    this.onWrite?.();
  }
}

/** Puts a folder's list of names on the disk. Windows and some network file systems have no call for that. */
export function syncFolder(path: string): void {
  if (process.platform === "win32") return;
  const descriptor = withFileErrors(path, () => openSync(path, "r"));
  try {
    fsyncSync(descriptor);
  } catch (error) {
    if (!["EINVAL", "ENOTSUP"].includes(codeOf(error) ?? "")) throw fileError(path, error);
  } finally {
    closeSync(descriptor);
  }
}
