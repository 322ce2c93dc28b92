import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { writeArrayBuffer } from "geotiff";
import { encodeNetcdf } from "../../src/formats/netcdf/write.js";
import { scratchFolder } from "./scratch.js";

let files = 0;

/** The path of a new file, whose name says nothing of its format. */
export function saved(bytes) {
  const path = join(scratchFolder(), `file-${++files}`);
  writeFileSync(path, bytes);
  return path;
}

export function steps(first, last, step) {
  return Float64Array.from({ length: Math.round((last - first) / step) + 1 }, (_, index) => first + index * step);
}

function table(slow, fast, value) {
  return Float64Array.from([...slow].flatMap((outer) => [...fast].map((inner) => value(inner, outer))));
}

export function netcdfGrid(
  longitudes,
  latitudes,
  value,
  {
    x = "lon",
    y = "lat",
    xAttributes = {},
    attributes = {},
    global = {},
    transposed = false,
    times = 0,
    others = [],
  } = {},
) {
  const layer = transposed
    ? table(longitudes, latitudes, (north, east) => value(east, north))
    : table(latitudes, longitudes, value);
  const values = new Float64Array(layer.length * (times || 1)).map((_, node) => layer[node % layer.length]);
  const dimensions = [...(times ? ["time"] : []), ...(transposed ? [x, y] : [y, x])];
  const variables = [
    { name: x, dimensions: [x], attributes: xAttributes, values: longitudes },
    { name: y, dimensions: [y], attributes: {}, values: latitudes },
    { name: "z", dimensions, attributes, values },
    ...others.map((name) => ({ name, dimensions, attributes: {}, values: values.map((number) => -number) })),
  ];
  const lengths = { [x]: longitudes.length, [y]: latitudes.length, ...(times && { time: times }) };
  return Buffer.concat([...encodeNetcdf({ dimensions: lengths, attributes: global, variables })]);
}

export function gtxGrid(longitudes, latitudes, value) {
  const values = table(latitudes, longitudes, value);
  const bytes = Buffer.alloc(40 + 4 * values.length);
  const reals = [latitudes[0], longitudes[0], latitudes[1] - latitudes[0], longitudes[1] - longitudes[0]];
  for (const [index, real] of reals.entries()) bytes.writeDoubleBE(real, 8 * index);
  bytes.writeInt32BE(latitudes.length, 32);
  bytes.writeInt32BE(longitudes.length, 36);
  for (const [node, number] of values.entries()) bytes.writeFloatBE(number, 40 + 4 * node);
  return bytes;
}

export function tiffGrid(longitudes, latitudes, value, { point = false, ...tags } = {}) {
  const [width, height] = [longitudes[1] - longitudes[0], latitudes[1] - latitudes[0]];
  const margin = point ? 0 : 0.5;
  return Buffer.from(
    writeArrayBuffer(Float32Array.from(table(latitudes.toReversed(), longitudes, value)), {
      width: longitudes.length,
      height: latitudes.length,
      ModelPixelScale: [width, height, 0],
      ModelTiepoint: [0, 0, 0, longitudes[0] - margin * width, latitudes.at(-1) + margin * height, 0],
      GTModelTypeGeoKey: 2,
      GTRasterTypeGeoKey: point ? 2 : 1,
      GeographicTypeGeoKey: 4326,
      ...tags,
    }),
  );
}

/** A closed ring of GeoJSON positions. */
export function box(west, east, south, north) {
  return [
    [west, south],
    [east, south],
    [east, north],
    [west, north],
    [west, south],
  ];
}
