import { DataError } from "../../common/errors.js";

/*
 * The generated code sees each `repeated double` as bytes, which is the same on the wire (see scripts/build.js).
 * It would truncate a Float64Array to one byte a value without complaint, so every column goes through here.
 */

export function columnBytes(column: Float64Array): Uint8Array {
  return new Uint8Array(column.buffer, column.byteOffset, column.byteLength);
}

/** Copies a decoded field into `column`, whose length it must have. */
export function copyColumn(bytes: Uint8Array, column: Float64Array, name: string): Float64Array {
  if (bytes.length !== column.byteLength) {
    throw new DataError(`${name} has ${bytes.length / 8} values, where ${column.length} were expected`);
  }
  columnBytes(column).set(bytes);
  return column;
}

export function required<Value>(value: Value | null | undefined, name: string): Value {
  if (value === null || value === undefined) throw new DataError(`${name} is missing`);
  return value;
}
