/** What the reader and the writer of classic netCDF share. Everything in such a file is big-endian. */

/** The tags that open the header's three kinds of list. */
export const LIST_TAGS = { dimensions: 10, variables: 11, attributes: 12 } as const;

interface ValueType {
  code: number;
  bytes: number;
  get(view: DataView, offset: number): number;
}

/** Codes above 6 belong to CDF-5. A 64-bit integer is rounded to the nearest double. */
export const VALUE_TYPES = {
  byte: { code: 1, bytes: 1, get: (view, offset) => view.getInt8(offset) },
  char: { code: 2, bytes: 1, get: (view, offset) => view.getUint8(offset) },
  short: { code: 3, bytes: 2, get: (view, offset) => view.getInt16(offset) },
  int: { code: 4, bytes: 4, get: (view, offset) => view.getInt32(offset) },
  float: { code: 5, bytes: 4, get: (view, offset) => view.getFloat32(offset) },
  double: { code: 6, bytes: 8, get: (view, offset) => view.getFloat64(offset) },
  ubyte: { code: 7, bytes: 1, get: (view, offset) => view.getUint8(offset) },
  ushort: { code: 8, bytes: 2, get: (view, offset) => view.getUint16(offset) },
  uint: { code: 9, bytes: 4, get: (view, offset) => view.getUint32(offset) },
  int64: { code: 10, bytes: 8, get: (view, offset) => Number(view.getBigInt64(offset)) },
  uint64: { code: 11, bytes: 8, get: (view, offset) => Number(view.getBigUint64(offset)) },
} satisfies Record<string, ValueType>;

export type TypeName = keyof typeof VALUE_TYPES;

/** Text, one number, or a list of any other length. */
export type Attributes = Record<string, string | number | number[]>;

/** Names, attribute values and variables each fill a whole number of 4-byte words. */
export function padded(bytes: number): number {
  return Math.ceil(bytes / 4) * 4;
}
