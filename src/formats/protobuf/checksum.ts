import { crc32 } from "node:zlib";

/** The CRC-32 of the bytes, continuing from the checksum of whatever came before them. */
export function checksumOf(bytes: Uint8Array, before = 0): number {
  // An empty array may have no memory behind it, and zlib then returns 0 instead of `before`.
  return bytes.length === 0 ? before : crc32(bytes, before);
}
