/* The few pieces of protobuf's wire format that are written by hand. Each `put` gives the place after what it wrote. */

export function putVarint(bytes: Uint8Array, start: number, value: number): number {
  let at = start;
  let rest = value;
  for (; rest > 127; rest >>>= 7) bytes[at++] = (rest & 127) | 128;
  bytes[at] = rest;
  return at + 1;
}

/** A tag of one byte and a varint: a whole field, or the start of one of that length. Zero is left out. */
export function putField(bytes: Uint8Array, start: number, tag: number, value: number): number {
  if (value === 0) return start;
  bytes[start] = tag;
  return putVarint(bytes, start + 1, value);
}

export function putBytes(bytes: Uint8Array, start: number, tag: number, value: Uint8Array): number {
  const at = putField(bytes, start, tag, value.length);
  bytes.set(value, at);
  return at + value.length;
}

/** What `putField` writes. */
export function fieldBytes(value: number): number {
  return value === 0 ? 0 : 1 + (((38 - Math.clz32(value)) / 7) | 0);
}

/** The same with the content. */
export function delimitedBytes(length: number): number {
  return fieldBytes(length) + length;
}

export function zigzag(value: number): number {
  return ((value << 1) ^ (value >> 31)) >>> 0;
}
