import { Readable } from "node:stream";
import { crc32 } from "node:zlib";
import yauzl, { type Entry, type ZipFile } from "yauzl";
import { DataError } from "../../common/errors.js";
import type { RandomAccess } from "../../formats/netcdf/random-access.js";
import { archiveDamage, chunksBetween, type Member } from "./member.js";

const DIRECTORY_ENTRY_SIGNATURE = "PK\x01\x02";

/** The bits of a Unix mode that give the file's type, and their value for a symbolic link. */
const [TYPE_BITS, LINK_TYPE] = [0o170000, 0o120000];

/** `checkCount` is given the number of entries that the end record states, before any is read. */
export async function* zipMembers(bytes: RandomAccess, checkCount: (entries: number) => void): AsyncGenerator<Member> {
  try {
    // Nothing is written under a member's name, so names that yauzl would refuse as unsafe do no harm.
    const options = { autoClose: false, decodeStrings: false };
    const zip = await yauzl.fromRandomAccessReaderPromise(new RangeReader(bytes), bytes.size, options);
    checkCount(zip.entryCount);
    for await (const entry of zip.eachEntry()) {
      const { generalPurposeBitFlag, fileNameRaw, extraFields, externalFileAttributes } = entry;
      // No checksum covers a name, but each is written twice.
      const local = await zip.readLocalFileHeaderPromise(entry);
      if (!local.fileName.equals(fileNameRaw)) throw new Error("a member has two different names");
      const path = yauzl.getFileNameLowLevel(generalPurposeBitFlag, fileNameRaw, extraFields, false);
      if (path.endsWith("/")) continue;
      const isLink = ((externalFileAttributes >>> 16) & TYPE_BITS) === LINK_TYPE;
      yield {
        path,
        isLink,
        unpackedBytes: entry.uncompressedSize,
        hasChecksum: true,
        chunks: (name) => checkedChunks(zip, entry, name),
      };
    }
    if (String.fromCharCode(...bytes.read(Number(zip.readEntryCursor), 4)) === DIRECTORY_ENTRY_SIGNATURE)
      throw new Error("it has more members than it says");
  } catch (error) {
    throw archiveDamage(bytes.name, "zip", error);
  }
}

export async function* checkedChunks(zip: ZipFile, entry: Entry, name: string): AsyncGenerator<Buffer> {
  if (!entry.canDecodeFileData()) {
    const cause = entry.isEncrypted() ? "is encrypted" : `is packed by method ${entry.compressionMethod}, not deflate`;
    throw new DataError(`${name}: ${cause}; unpack the archive first`);
  }
  try {
    let checksum = 0;
    for await (const chunk of await zip.openReadStreamPromise(entry)) {
      checksum = crc32(chunk, checksum);
      yield chunk;
    }
    if (checksum !== entry.crc32) throw new Error("the member's checksum does not match");
  } catch (error) {
    throw archiveDamage(name, "zip", error);
  }
}

class RangeReader extends yauzl.RandomAccessReader {
  constructor(private readonly bytes: RandomAccess) {
    super();
  }

  /** The library would open a stream for each header, which makes a long directory take minutes. */
  override read(
    buffer: Buffer,
    offset: number,
    length: number,
    position: number,
    callback: (error: Error | null) => void,
  ): void {
    try {
      if (position + length > this.bytes.size) throw new Error("the data runs past the end of the file");
      buffer.set(this.bytes.read(position, length), offset);
      process.nextTick(callback, null);
    } catch (error) {
      process.nextTick(callback, error);
    }
  }

  override _readStreamForRange(start: number, end: number): Readable {
    return Readable.from(chunksBetween(this.bytes, start, end), { objectMode: false });
  }
}
