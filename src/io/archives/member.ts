import { DataError, messageOf } from "../../common/errors.js";
import type { RandomAccess } from "../../formats/netcdf/random-access.js";

const CHUNK_BYTES = 256 * 1024;

/** A file in an archive. */
export interface Member {
  path: string;
  isLink: boolean;
  /** As the archive states it. */
  unpackedBytes: number;
  /** Set if `chunks` ends by testing a checksum. */
  hasChecksum: boolean;
  /** `name` is what errors call the member. */
  chunks(name: string): AsyncIterable<Buffer>;
}

export async function* chunksBetween(
  bytes: RandomAccess,
  start: number,
  end: number,
  chunkBytes = CHUNK_BYTES,
): AsyncGenerator<Buffer> {
  if (end > bytes.size) throw new Error("the data runs past the end of the file");
  for (let offset = start; offset < end; offset += chunkBytes) {
    const chunk = bytes.read(offset, Math.min(chunkBytes, end - offset));
    yield Buffer.from(chunk.buffer, chunk.byteOffset, chunk.length);
  }
}

/** A library's error in the form of all the others. */
export function archiveDamage(name: string, format: "zip" | "tar", error: unknown): DataError {
  if (error instanceof DataError) return error;
  const cause = printable(messageOf(error).split(". ")[0]);
  return new DataError(`${name}: the ${format} archive is cut or damaged (${cause}); download it again`);
}

/** An archive's names come from the input, and go to a terminal. */
export function printable(text: string): string {
  return text.replace(/\p{Cc}/gu, "?");
}
