import { crc32 } from "node:zlib";
import { expect, test } from "vitest";
import { checksumOf } from "../../src/formats/checksum.js";
import { Random } from "../../src/numerics/random.js";

const random = new Random(32);
const noise = new Uint8Array(80_000).map(() => random.uniform(0, 256));
const around = (length) => Array.from({ length: 40 }, (_, step) => length - 20 + step);

test("is zlib's CRC-32 at every alignment, on both sides of each limit, and leaves the bytes alone", () => {
  const before = crc32(noise);
  for (const length of [0, 1, ...[1536, 9000, 24_576, 24_576 + 1536, 79_000].flatMap(around)]) {
    const bytes = noise.subarray(length % 7, (length % 7) + length);
    for (const start of [0, 0xffffffff, before]) expect(checksumOf(bytes, start)).toBe(crc32(bytes, start));
  }
  expect(crc32(noise)).toBe(before);
});
