/** Bytes that can be read in any order, so that a large file need not be loaded. */
export interface RandomAccess {
  /** The first word of every error. */
  name: string;
  size: number;
  /** Exactly `length` bytes, which later calls leave alone. Never asked for any past `size`. */
  read(offset: number, length: number): Uint8Array;
}
