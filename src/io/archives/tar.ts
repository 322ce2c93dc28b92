import { pipeline, Readable } from "node:stream";
import tar, { type Header as StatedHeader } from "tar-stream";
import type { RandomAccess } from "../../formats/netcdf/random-access.js";
import { archiveDamage, chunksBetween, type Member } from "./member.js";

const BLOCK_BYTES = 512;

/** `byteOffset` is where the member's data starts, counted from where the reading began. */
type Header = StatedHeader & { byteOffset: number };

/** Steps from header to header, so that listing the members does not read their data. */
export async function* tarMembers(bytes: RandomAccess): AsyncGenerator<Member> {
  try {
    for (let offset = 0; ; ) {
      if (offset + BLOCK_BYTES > bytes.size) throw new Error("it lacks its end");
      const header = await headerAfter(bytes, offset);
      if (!header) return;
      const { name: path, type, pax } = header;
      if (!type || Object.keys(pax ?? {}).some((key) => key.startsWith("GNU.sparse")))
        throw new Error(`${path} is sparse or of an unknown type`);
      const start = offset + header.byteOffset;
      const size = type === "directory" ? 0 : header.size;
      offset = start + BLOCK_BYTES * Math.ceil(size / BLOCK_BYTES);
      if (offset > bytes.size) throw new Error(`it ends within ${path}`);
      if (type === "directory") continue;
      const isLink = type !== "file" && type !== "contiguous-file";
      const chunks = (): AsyncIterable<Buffer> => chunksBetween(bytes, start, start + size);
      yield { path, isLink, unpackedBytes: size, hasChecksum: false, chunks };
    }
  } catch (error) {
    throw archiveDamage(bytes.name, "tar", error);
  }
}

/** Undefined if only the blocks of zeros that end an archive follow. */
async function headerAfter(bytes: RandomAccess, offset: number): Promise<Header | undefined> {
  const reader = tar.extract();
  const blocks = Readable.from(chunksBetween(bytes, offset, bytes.size, 4 * BLOCK_BYTES), { objectMode: false });
  // A failure destroys the reader with the error, and so reaches the loop.
  pipeline(blocks, reader, () => {});
  for await (const { header } of reader) return header as Header;
  return undefined;
}
