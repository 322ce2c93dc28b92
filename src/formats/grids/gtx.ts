import { errorAt } from "../../common/errors.js";
import type { RandomAccess } from "../netcdf/random-access.js";
import { DAMAGED, type GridFile, orientGrid } from "./grid-file.js";

/* NOAA's GTX, big-endian: south, west, latitude step and longitude step as doubles, rows and columns as integers, then the rows from the south. */

const HEADER_BYTES = 40;
const NO_VALUE = -88.8888;

/** The format has no magic number, but few other bytes make a header that fits on the Earth. */
export function isGtx(head: Uint8Array): boolean {
  if (head.length < HEADER_BYTES) return false;
  const { longitudes, latitudes } = readHeader(head);
  return [longitudes, latitudes].every(
    ({ firstDegrees, stepDegrees, count }) =>
      Math.abs(firstDegrees) <= 360 && stepDegrees > 1e-7 && count > 0 && (count - 1) * stepDegrees <= 400,
  );
}

export function openGtx(file: RandomAccess): GridFile {
  const { longitudes, latitudes } = readHeader(file.read(0, HEADER_BYTES));
  const nodes = longitudes.count * latitudes.count;
  if (file.size !== HEADER_BYTES + 4 * nodes) {
    const cause = `${longitudes.count} × ${latitudes.count} nodes take ${HEADER_BYTES + 4 * nodes} bytes, and the file has ${file.size}`;
    throw errorAt(file.name, "header", `${cause}; ${DAMAGED}`);
  }
  return orientGrid(file.name, longitudes, latitudes, ({ column, row, columns, rows }) => {
    const values = new Float64Array(columns * rows);
    for (let line = 0; line < rows; line++) {
      const bytes = file.read(HEADER_BYTES + 4 * ((row + line) * longitudes.count + column), 4 * columns);
      const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
      for (let step = 0; step < columns; step++) {
        const value = view.getFloat32(4 * step);
        // Some agencies mark missing nodes with the least 32-bit integer.
        values[line * columns + step] = value === Math.fround(NO_VALUE) || Math.abs(value) > 1e9 ? Number.NaN : value;
      }
    }
    return values;
  });
}

function readHeader(head: Uint8Array) {
  const view = new DataView(head.buffer, head.byteOffset, HEADER_BYTES);
  return {
    latitudes: { firstDegrees: view.getFloat64(0), stepDegrees: view.getFloat64(16), count: view.getInt32(32) },
    longitudes: { firstDegrees: view.getFloat64(8), stepDegrees: view.getFloat64(24), count: view.getInt32(36) },
  };
}
