import type { Numbers } from "./forms.js";

/*
 * An IBM real is a sign bit, a power of 16 in seven bits (biased by 64), and a fraction of 24 or 56 bits.
 * It has no infinity and no NaN.
 */

/** The value of the fraction's 24th bit, with its sign, for each first byte of a real. */
const IBM_SCALE = Float64Array.from({ length: 256 }, (_, byte) => (byte < 128 ? 1 : -1) * 16 ** ((byte & 127) - 70));
const TWO_TO_32 = 4_294_967_296;

export function readReal4(view: DataView, at: number, numbers: Numbers): number {
  if (numbers !== "ibm") return view.getFloat32(at, numbers === "le");
  const word = view.getInt32(at);
  return (word & 0xffffff) * IBM_SCALE[word >>> 24];
}

export function readReal8(view: DataView, at: number, numbers: Numbers): number {
  if (numbers !== "ibm") return view.getFloat64(at, numbers === "le");
  const word = view.getInt32(at);
  return ((word & 0xffffff) + view.getUint32(at + 4) / TWO_TO_32) * IBM_SCALE[word >>> 24];
}

/** Writes the nearest real of that size, or gives false when the value is not finite or too large for it. */
export function writeReal(view: DataView, at: number, bytes: 4 | 8, numbers: Numbers, value: number): boolean {
  if (!Number.isFinite(value)) return false;
  if (numbers === "ibm") return writeIbm(view, at, bytes, value);
  if (bytes === 8) view.setFloat64(at, value, numbers === "le");
  else view.setFloat32(at, value, numbers === "le");
  return bytes === 8 || Number.isFinite(Math.fround(value));
}

function writeIbm(view: DataView, at: number, bytes: 4 | 8, value: number): boolean {
  const size = Math.abs(value);
  // Rounding may carry a short fraction into the next hexadecimal digit.
  const limit = bytes === 4 ? 0x1000000 - 0.5 : 0x1000000;
  let exponent = size === 0 ? 0 : 64;
  while (exponent > 0 && size < IBM_SCALE[exponent - 1] * limit) exponent--;
  while (exponent < 128 && size >= IBM_SCALE[exponent] * limit) exponent++;
  if (exponent === 128) return false;
  const fraction = size / IBM_SCALE[exponent];
  const high = bytes === 4 ? Math.round(fraction) : Math.floor(fraction);
  view.setInt32(at, (value < 0 ? 1 << 31 : 0) | (exponent << 24) | high);
  if (bytes === 8) view.setUint32(at + 4, (fraction - high) * TWO_TO_32);
  return true;
}
