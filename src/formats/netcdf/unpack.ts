import type { NetcdfVariable } from "./read.js";
import { type Attributes, type TypeName, VALUE_TYPES } from "./types.js";

/** What netCDF writes where nothing was written. Bytes have none that readers may assume. */
const DEFAULT_FILLS: Partial<Record<TypeName, number>> = {
  short: -32_767,
  ushort: 65_535,
  int: -2_147_483_647,
  uint: 4_294_967_295,
  int64: -(2 ** 63),
  uint64: 2 ** 64,
  float: 9.969209968386869e36,
  double: 9.969209968386869e36,
};

/**
 * As `variable.read`, but unpacked as CF says, with NaN for fills and missing values. `valid_range` is not applied:
 * producers fill it with the range of their data, in either packed or unpacked units.
 */
export function readUnpacked(variable: NetcdfVariable, start?: number, count?: number): Float64Array {
  return unpack(variable, variable.read(start, count));
}

/** Unpacks the variable's stored values, in place. */
export function unpack({ attributes, type }: NetcdfVariable, values: Float64Array): Float64Array {
  const isReal = type === "float" || type === "double";
  const unsigned = !isReal && String(attributes._Unsigned).toLowerCase() === "true";
  const wrap = unsigned ? 2 ** (8 * VALUE_TYPES[type].bytes) : 0;
  const fills = [attributes._FillValue ?? DEFAULT_FILLS[type], attributes.missing_value]
    .flatMap(numbersOf)
    .map((fill) => (type === "float" ? Math.fround(fill) : fill < 0 ? fill + wrap : fill));
  const [scale = 1] = numbersOf(attributes.scale_factor);
  const [offset = 0] = numbersOf(attributes.add_offset);
  for (let index = 0; index < values.length; index++) {
    const stored = values[index] < 0 ? values[index] + wrap : values[index];
    values[index] = fills.includes(stored) ? Number.NaN : stored * scale + offset;
  }
  return values;
}

/** An attribute's numbers, even where they were written as text. */
export function numbersOf(value: Attributes[string] | undefined): number[] {
  if (typeof value !== "string") return [value ?? []].flat();
  return (value.match(/[^\s,]+/g) ?? []).map(Number);
}
