import { buffer } from "node:stream/consumers";
import { crc32, deflateRawSync } from "node:zlib";
import tar from "tar-stream";

/** Little-endian numbers, each given as its width in bytes and its value. */
const fields = (...pairs) =>
  Buffer.concat(
    pairs.map(([width, value]) => {
      const bytes = Buffer.alloc(width);
      bytes.writeUIntLE(value, 0, width);
      return bytes;
    }),
  );

/** A zip of `files`, which maps names to contents. Every other member is deflated. */
export function zipOf(files) {
  const [members, directory] = [[], []];
  let offset = 0;
  for (const [index, [path, content]] of Object.entries(files).entries()) {
    const [name, data] = [Buffer.from(path), Buffer.from(content)];
    const [method, packed] = index % 2 ? [0, data] : [8, deflateRawSync(data)];
    const sizes = fields([4, crc32(data)], [4, packed.length], [4, data.length], [2, name.length], [2, 0]);
    const shared = Buffer.concat([fields([2, 20], [2, 0], [2, method], [4, 0]), sizes]);
    members.push(Buffer.concat([fields([4, 0x04034b50]), shared, name, packed]));
    directory.push(fields([4, 0x02014b50], [2, 20]), shared, fields([6, 0], [4, 0], [4, offset]), name);
    offset += members.at(-1).length;
  }
  const [listing, count] = [Buffer.concat(directory), members.length];
  const end = fields([4, 0x06054b50], [4, 0], [2, count], [2, count], [4, listing.length], [4, offset], [2, 0]);
  return Buffer.concat([...members, listing, end]);
}

export function tarOf(files) {
  const pack = tar.pack();
  for (const [name, content] of Object.entries(files)) pack.entry({ name, mtime: new Date(0) }, content);
  pack.finalize();
  return buffer(pack);
}
