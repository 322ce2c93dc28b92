import { type Grid, layoutRegion } from "../../model/grid.js";
import { type Described, described, describedErrors, type Settings, SOURCE } from "./quantities.js";

/* The geotiff library's writer holds the whole file in memory and has no room for GDAL's notes. */

const TYPES = { text: 2, short: 3, long: 4, double: 12 } as const;
type Tag = [code: number, type: keyof typeof TYPES, bytes: Uint8Array, count: number];

const HEADER_BYTES = 8;
const ENTRY_BYTES = 12;
const VALUE_BYTES = 8;

/** Version 1.1.0 with four keys: a geographic model, pixels that are points, EPSG:4326, degrees. */
const GEO_KEYS = [1, 1, 0, 4, 1024, 0, 1, 2, 1025, 0, 1, 2, 2048, 0, 1, 4326, 2054, 0, 1, 9102];

/** Writes doubles, with one strip for each row and the northern row first. Errors are a second band. */
export function* encodeGeotiff(grid: Grid, given: Described, settings: Settings): Generator<Uint8Array> {
  const quantity = described(given, settings);
  const { columns, rows, longitudeStepDegrees, latitudeStepDegrees } = grid.layout;
  const { west, north } = layoutRegion(grid.layout);
  const bands = grid.errors ? [grid.values, grid.errors] : [grid.values];
  const rowBytes = columns * bands.length * VALUE_BYTES;
  const eachBand = (value: number): number[] => bands.map(() => value);
  const eachRow = (value: (row: number) => number): number[] => Array.from({ length: rows }, (_, row) => value(row));
  const directory = (pixelsAt: number): Buffer =>
    encodeDirectory([
      numbers(256, "long", [columns]),
      numbers(257, "long", [rows]),
      numbers(258, "short", eachBand(8 * VALUE_BYTES)),
      numbers(259, "short", [1]), // not compressed
      numbers(262, "short", [1]), // grey
      numbers(
        273,
        "long",
        eachRow((row) => pixelsAt + row * rowBytes),
      ),
      numbers(277, "short", [bands.length]),
      numbers(278, "long", [1]), // rows in a strip
      numbers(
        279,
        "long",
        eachRow(() => rowBytes),
      ),
      numbers(284, "short", [1]), // bands interleaved
      ...(grid.errors ? [numbers(338, "short", [0])] : []), // the second band is not opacity
      numbers(339, "short", eachBand(3)), // reals
      numbers(33550, "double", [longitudeStepDegrees, latitudeStepDegrees, 0]),
      numbers(33922, "double", [0, 0, 0, west, north, 0]),
      numbers(34735, "short", GEO_KEYS),
      text(42112, gdalNotes([quantity, describedErrors(quantity)].slice(0, bands.length), settings)),
      text(42113, "nan"), // no data
    ]);
  yield directory(directory(0).length);
  for (let row = rows - 1; row >= 0; row--) {
    const strip = Buffer.alloc(rowBytes);
    for (let node = row * columns, at = 0; at < rowBytes; node++) {
      // A NaN's bits depend on how it arose.
      for (const band of bands) at = strip.writeDoubleLE(Number.isNaN(band[node]) ? Number.NaN : band[node], at);
    }
    yield strip;
  }
}

function encodeDirectory(tags: Tag[]): Buffer {
  const aligned = (length: number): number => VALUE_BYTES * Math.ceil(length / VALUE_BYTES);
  const head = Buffer.alloc(aligned(HEADER_BYTES + 2 + tags.length * ENTRY_BYTES + 4));
  head.write("II*\0", "latin1");
  head.writeUInt32LE(HEADER_BYTES, 4);
  head.writeUInt16LE(tags.length, HEADER_BYTES);
  const parts = [head];
  let end = head.length;
  tags.forEach(([code, type, bytes, count], index) => {
    const at = HEADER_BYTES + 2 + index * ENTRY_BYTES;
    head.writeUInt16LE(code, at);
    head.writeUInt16LE(TYPES[type], at + 2);
    head.writeUInt32LE(count, at + 4);
    if (bytes.length <= 4) head.set(bytes, at + 8);
    else {
      head.writeUInt32LE(end, at + 8);
      parts.push(Buffer.concat([bytes], aligned(bytes.length)));
      end += aligned(bytes.length);
    }
  });
  return Buffer.concat(parts);
}

function numbers(code: number, type: "short" | "long" | "double", values: number[]): Tag {
  const size = { short: 2, long: 4, double: 8 }[type];
  const bytes = Buffer.alloc(size * values.length);
  for (const [index, value] of values.entries()) {
    if (type === "double") bytes.writeDoubleLE(value, index * size);
    else bytes.writeUIntLE(value, index * size, size);
  }
  return [code, type, bytes, values.length];
}

function text(code: number, value: string): Tag {
  const bytes = Buffer.from(`${value}\0`);
  return [code, "text", bytes, bytes.length];
}

function gdalNotes(bands: Described[], settings: Settings): string {
  const escaped = (value: string | number): string =>
    String(value).replace(/[&<>"]/g, (mark) => `&${{ "&": "amp", "<": "lt", ">": "gt", '"': "quot" }[mark]};`);
  // GDAL unescapes a value twice.
  const item = (name: string, value: string | number, more = ""): string =>
    `<Item name="${escaped(name)}"${more}>${escaped(escaped(value))}</Item>`;
  const ofBands = bands.flatMap(({ name, longName, units }, sample) => [
    item("DESCRIPTION", name, ` sample="${sample}" role="description"`),
    item("long_name", longName, ` sample="${sample}"`),
    ...(units ? [item("UNITTYPE", units, ` sample="${sample}" role="unittype"`)] : []),
  ]);
  const ofFile = Object.entries({ source: SOURCE, ...settings }).map(([name, value]) => item(name, value));
  return `<GDALMetadata>${[...ofFile, ...ofBands].join("")}</GDALMetadata>`;
}
