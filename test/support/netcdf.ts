import { openNetcdf } from "../../src/formats/netcdf/read.js";

/** Opens the bytes of a classic netCDF file. */
export function openBytes(bytes, name = "grid.nc") {
  return openNetcdf({ name, size: bytes.length, read: (offset, length) => bytes.subarray(offset, offset + length) });
}

/** The grid in a file that altistream wrote, as it lies there. */
export function writtenGrid(bytes) {
  const { variables } = openBytes(bytes);
  const [[westDegrees, longitudeStepDegrees, columns], [southDegrees, latitudeStepDegrees, rows]] = ["lon", "lat"]
    .map((name) => variables.get(name).read())
    .map((nodes) => [nodes[0], (nodes.at(-1) - nodes[0]) / (nodes.length - 1), nodes.length]);
  const [values, errors] = [...variables.values()].filter(({ dimensions }) => dimensions.length === 2);
  const layout = { westDegrees, southDegrees, longitudeStepDegrees, latitudeStepDegrees, columns, rows };
  return { layout, values: values.read(), ...(errors && { errors: errors.read() }) };
}
