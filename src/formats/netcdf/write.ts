import { type Attributes, LIST_TAGS, padded, VALUE_TYPES } from "./types.js";

/** Fixed dimensions, and numbers that are all stored as doubles. */
export interface Dataset {
  dimensions: Record<string, number>;
  attributes: Attributes;
  variables: DatasetVariable[];
}

export interface DatasetVariable {
  name: string;
  /** The last one varies fastest. None makes a scalar. */
  dimensions: string[];
  attributes: Attributes;
  values: Float64Array;
}

const DOUBLE = VALUE_TYPES.double;
const VALUES_PER_CHUNK = 32_768;

/** A classic (CDF-1) netCDF file, in chunks. The format holds 2 GiB. */
export function* encodeNetcdf(dataset: Dataset): Generator<Uint8Array> {
  for (const { name, dimensions, values } of dataset.variables) {
    const expected = dimensions.reduce((product, dimension) => product * dataset.dimensions[dimension], 1);
    if (values.length !== expected) throw new RangeError(`${name} has ${values.length} values, not ${expected}`);
  }
  // The header holds the data's offsets, but its length does not depend on them.
  yield header(dataset, header(dataset, 0).length);
  for (const { values } of dataset.variables) {
    for (let start = 0; start < values.length; start += VALUES_PER_CHUNK) {
      yield doubles(values.subarray(start, start + VALUES_PER_CHUNK));
    }
  }
}

function header({ dimensions, attributes, variables }: Dataset, dataOffset: number): Buffer {
  const dimensionNames = Object.keys(dimensions);
  const dimensionEntries = dimensionNames.map((name) => [text(name), integer(dimensions[name])]);
  let offset = dataOffset;
  const variableEntries = variables.map((variable) => {
    const [begin, bytes] = [offset, variable.values.length * DOUBLE.bytes];
    offset += bytes;
    return [
      text(variable.name),
      integer(variable.dimensions.length),
      ...variable.dimensions.map((name) => integer(dimensionNames.indexOf(name))),
      attributeList(variable.attributes),
      ...[DOUBLE.code, bytes, begin].map(integer),
    ];
  });
  const recordCount = 0;
  return Buffer.concat([
    Buffer.from("CDF\x01", "latin1"),
    integer(recordCount),
    list(LIST_TAGS.dimensions, dimensionEntries),
    attributeList(attributes),
    list(LIST_TAGS.variables, variableEntries),
  ]);
}

function attributeList(attributes: Attributes): Buffer {
  const entries = Object.entries(attributes).map(([name, value]) => {
    if (typeof value === "string") return [text(name), integer(VALUE_TYPES.char.code), text(value)];
    const numbers = [value].flat();
    return [text(name), integer(DOUBLE.code), integer(numbers.length), doubles(numbers)];
  });
  return list(LIST_TAGS.attributes, entries);
}

function list(tag: number, entries: Buffer[][]): Buffer {
  return Buffer.concat([integer(entries.length > 0 ? tag : 0), integer(entries.length), ...entries.flat()]);
}

function text(value: string): Buffer {
  const bytes = Buffer.from(value, "utf8");
  return Buffer.concat([integer(bytes.length), bytes], 4 + padded(bytes.length));
}

function integer(value: number): Buffer {
  const bytes = Buffer.alloc(4);
  bytes.writeInt32BE(value);
  return bytes;
}

function doubles(values: ArrayLike<number>): Buffer {
  const bytes = Buffer.alloc(values.length * DOUBLE.bytes);
  const view = new DataView(bytes.buffer, bytes.byteOffset);
  for (let index = 0; index < values.length; index++) {
    // A computed NaN's sign bit depends on the processor, so every NaN is written with the same bits.
    if (Number.isNaN(values[index])) view.setUint16(index * DOUBLE.bytes, 0x7ff8);
    else view.setFloat64(index * DOUBLE.bytes, values[index]);
  }
  return bytes;
}
