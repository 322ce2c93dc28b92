import { crc32 } from "node:zlib";
import { instantiateIfAllowed } from "../numerics/assembly.js";
import { CHECKSUM_BASE64 } from "../numerics/generated/checksum.js";

/** What folding leaves of a message: 300 bytes, in whole vectors. */
const REST_BYTES = 304;

/** Below the first, zlib is as quick. The second stays in the processor's nearest cache. */
const LEAST_FOLDED_BYTES = 1536;
const MOST_FOLDED_BYTES = 24 * 1024;

/** The memory holds the rest, then zeros, then the message. */
const START = 2 * REST_BYTES;

type Fold = (start: number, end: number, rest: number, restBytes: number) => void;

interface Folder {
  fold: Fold;
  bytes: Uint8Array;
  rest: Uint8Array;
}

/** Null where there can be none. */
let folder: Folder | null | undefined;

/** zlib's `crc32`, in half the time: Node 20 builds that without SIMD. */
export function checksumOf(bytes: Uint8Array, before = 0): number {
  if (bytes.length < LEAST_FOLDED_BYTES) return crc32(bytes, before);
  if (folder === undefined) folder = makeFolder();
  if (folder === null) return crc32(bytes, before);
  if (bytes.length <= MOST_FOLDED_BYTES) return folded(folder, bytes, before);
  let checksum = before;
  for (let start = 0; start < bytes.length; start += MOST_FOLDED_BYTES)
    checksum = checksumOf(bytes.subarray(start, start + MOST_FOLDED_BYTES), checksum);
  return checksum;
}

function folded({ fold, bytes, rest }: Folder, message: Uint8Array, before: number): number {
  // Leading zeros change nothing once the starting value has been added to the message's first bytes.
  const first = START + (-message.length & 15);
  for (let at = START; at < first; at++) bytes[at] = 0;
  bytes.set(message, first);
  for (let place = 0; place < 4; place++) bytes[first + place] ^= ~before >>> (8 * place);
  fold(START, first + message.length, 0, REST_BYTES);
  return crc32(rest, 0xffffffff);
}

function makeFolder(): Folder | null {
  const kernel = instantiateIfAllowed<{ fold: Fold }>(CHECKSUM_BASE64);
  if (!kernel) return null;
  const { buffer } = kernel.memory;
  return { fold: kernel.fold, bytes: new Uint8Array(buffer), rest: new Uint8Array(buffer, 0, REST_BYTES) };
}
