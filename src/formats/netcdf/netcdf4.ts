import type { Metadata } from "h5wasm/node";
import { errorAt, quoted } from "../../common/errors.js";
import { type Hdf5File, type Library, openHdf5 } from "./hdf5.js";
import type { RandomAccess } from "./random-access.js";
import { checkSlice, type NetcdfVariable, type OpenNetcdf } from "./read.js";
import type { Attributes, TypeName } from "./types.js";

const CLASSES = { integer: 0, float: 1, text: 3, enumeration: 8 };

const ARRAYS = {
  byte: Int8Array,
  ubyte: Uint8Array,
  short: Int16Array,
  ushort: Uint16Array,
  int: Int32Array,
  uint: Uint32Array,
  int64: BigInt64Array,
  uint64: BigUint64Array,
  float: Float32Array,
  double: Float64Array,
};
type NumberType = keyof typeof ARRAYS & TypeName;

/** netCDF's own bookkeeping. */
const HIDDEN = /^(CLASS|NAME|(DIMENSION|REFERENCE)_LIST|_Netcdf4\w+|_NCProperties|_nc3_strict)$/;
const MOST_OBJECTS = 100_000;
const MOST_SLICE_VALUES = 2 ** 27;

/**
 * The numeric variables of a netCDF-4 file, named by their paths, as `data_01/ku/ssha`. Dimensions are named likewise.
 * Attributes, dimensions and values are read when first asked for, and so only until the file is closed.
 */
export async function openNetcdf4(bytes: RandomAccess): Promise<OpenNetcdf> {
  const file = await openHdf5(bytes);
  const variables = new Map<string, NetcdfVariable>();
  const attributes = readAttributes(file, "/");
  file.attempt("header", (library, id) => {
    const groups = ["/"];
    let objects = 0;
    for (const group of groups) {
      for (const child of library.get_names(id, group, false)) {
        // Links can make a group hold itself.
        if (++objects + group.length ** 2 > MOST_OBJECTS)
          throw errorAt(bytes.name, "header", "has too many groups or variables");
        const path = group + child;
        const kind = library.get_type(id, path);
        if (kind === library.H5G_GROUP) groups.push(`${path}/`);
        if (kind !== library.H5G_DATASET) continue;
        const metadata = library.get_dataset_metadata(id, path);
        const type = numberType(metadata);
        const scale = metadata.shape?.length ? library.get_scale_name(id, path) : null;
        if (!type || !metadata.shape || scale?.startsWith("This is a netCDF dimension but not")) continue;
        const variable = describeVariable(bytes.name, file, path, type, metadata.shape, scale !== null);
        variable.chunkShape = metadata.chunks ?? undefined;
        variables.set(variable.name, variable);
      }
    }
  });
  return { attributes, variables, close: file.close };
}

function describeVariable(
  source: string,
  file: Hdf5File,
  path: string,
  type: NumberType,
  shape: number[],
  isScale: boolean,
): NetcdfVariable {
  const name = path.slice(1).replace("_nc4_non_coord_", "");
  const place = `variable ${quoted(name)}`;
  const steps = shape.at(0) ?? 1;
  let attributes: Attributes | undefined;
  let dimensions: string[] | undefined;
  function readBox(offsets: number[], counts: number[]): Float64Array {
    const total = counts.reduce((product, length) => product * length, 1);
    if (total > MOST_SLICE_VALUES) throw errorAt(source, place, `${total} values are too many to read at once`);
    if (total === 0) return new Float64Array(0);
    const slab = (values: number[]): bigint[] | null => (shape.length > 0 ? values.map(BigInt) : null);
    const strides = shape.map(() => 1);
    return file.attempt(place, (library, id) =>
      withMemory(library, total * ARRAYS[type].BYTES_PER_ELEMENT, (pointer) => {
        library.get_dataset_data(id, path, slab(counts), slab(offsets), slab(strides), BigInt(pointer));
        return numbersAt(library, pointer, type, total);
      }),
    );
  }
  return {
    name,
    type,
    shape,
    readBox,
    get attributes() {
      attributes ??= readAttributes(file, path);
      return attributes;
    },
    get dimensions() {
      dimensions ??= file.attempt(place, (library, id) =>
        shape.map((length, axis) => {
          if (isScale && axis === 0) return name;
          // Plain HDF5 names no dimensions.
          return library.get_attached_scales(id, path, axis).at(0)?.slice(1) ?? `length_${length}`;
        }),
      );
      return dimensions;
    },
    read(start = 0, count = steps - start) {
      checkSlice(name, steps, start, count);
      const counts = shape.map((length, axis) => (axis === 0 ? count : length));
      return count === 0
        ? new Float64Array(0)
        : readBox(
            shape.map((_, axis) => (axis === 0 ? start : 0)),
            counts,
          );
    },
  };
}

/** Products carry hundreds of attributes, of which few are wanted: each is read on first use. */
function readAttributes(file: Hdf5File, path: string): Attributes {
  const place = path === "/" ? "global attributes" : `attributes of ${quoted(path.slice(1))}`;
  const attributes: Attributes = {};
  for (const name of file.attempt(place, (library, id) => library.get_attribute_names(id, path))) {
    if (HIDDEN.test(name)) continue;
    let value: Attributes[string] | undefined;
    const get = (): Attributes[string] => {
      value ??= file.attempt(place, (library, id) => readAttribute(library, id, path, name));
      return value;
    };
    Object.defineProperty(attributes, name, { get, enumerable: true, configurable: true });
  }
  return attributes;
}

function readAttribute(library: Library, id: bigint, path: string, name: string): Attributes[string] {
  const metadata = library.get_attribute_metadata(id, path, name);
  const { size, total_size: count, vlen } = metadata;
  const type = numberType(metadata);
  if (count === 0 || (!type && metadata.type !== CLASSES.text)) return metadata.type === CLASSES.text ? "" : [];
  return withMemory(library, size * count, (pointer) => {
    library.get_attribute_data(id, path, name, BigInt(pointer));
    const item = (index: number): Buffer => Buffer.from(library.HEAPU8.buffer, pointer + index * size, size);
    if (type) {
      // Unlike a variable's values, an attribute's come in the file's byte order.
      if (!metadata.littleEndian) for (let index = 0; index < count; index++) item(index).reverse();
      const numbers = numbersAt(library, pointer, type, count);
      return count === 1 ? numbers[0] : Array.from(numbers);
    }
    const texts = Array.from({ length: count }, (_, index) =>
      vlen ? library.UTF8ToString(item(index).readUInt32LE()) : item(index).toString().split("\0")[0],
    );
    if (vlen) library.reclaim_vlen_memory(id, path, name, BigInt(pointer));
    return texts.join(" ");
  });
}

function numberType({ type, size, signed }: Metadata): NumberType | undefined {
  if (type === CLASSES.float) return ({ 4: "float", 8: "double" } as const)[size];
  if (type !== CLASSES.integer && type !== CLASSES.enumeration) return undefined;
  const name = ({ 1: "byte", 2: "short", 4: "int", 8: "int64" } as const)[size];
  return signed || !name ? name : `u${name}`;
}

function withMemory<T>(library: Library, bytes: number, use: (pointer: number) => T): T {
  const pointer = bytes < 2 ** 31 ? library._malloc(bytes) : 0;
  if (pointer === 0) throw new RangeError(`no room for ${bytes} bytes`);
  // Values that were never written, and have no fill, are left as the memory was.
  library.HEAPU8.fill(0, pointer, pointer + bytes);
  const result = use(pointer);
  library._free(pointer);
  return result;
}

function numbersAt(library: Library, pointer: number, type: NumberType, count: number): Float64Array {
  const stored = new ARRAYS[type](library.HEAPU8.buffer as ArrayBuffer, pointer, count);
  if (stored instanceof BigInt64Array || stored instanceof BigUint64Array) return Float64Array.from(stored, Number);
  return new Float64Array(stored);
}
