import { DataError } from "../../common/errors.js";
import { type Grid, layoutRegion } from "../../model/grid.js";
import { ellipsoidInNotes, tideSystemAmong } from "./grid-file.js";
import { type Described, described, type Settings } from "./quantities.js";
import { valueField } from "./text-grid.js";

const NO_VALUE = -9999;
const TIDE_SYSTEMS = { mean: "mean-tide", zero: "zero-tide", free: "tide-free" };

/**
 * ISG 2.0, gridded. GDAL takes only the bounds of cells, and wants them to agree with the steps to 1e-8°. It also looks
 * for the whole header in the first 1,024 bytes.
 */
export function* encodeIsg({ layout, values }: Grid, quantity: Described, settings: Settings): Generator<string> {
  if (values.some((value) => Math.abs(value - NO_VALUE) < 1e-4))
    throw new DataError(`a node is ${NO_VALUE}, which isg takes for no value; write netcdf`);
  const { name, longName, units } = described(quantity, settings);
  const { south, north, west, east } = layoutRegion(layout);
  const [across, up] = [layout.longitudeStepDegrees, layout.latitudeStepDegrees];
  const tideSystem = tideSystemAmong(settings);
  const texts = {
    "model name": name.slice(0, 40),
    "model year": undefined,
    "model type": undefined,
    "data type": /^(quasi.)?geoid$/.test(name) ? name.replace("_", "-") : undefined,
    "data units": units === "m" ? "meters" : units?.replace(/\s+/g, " "),
    "data format": "grid",
    "data ordering": "N-to-S, W-to-E",
    "ref ellipsoid": ellipsoidInNotes([longName])?.toUpperCase(),
    "ref frame": undefined,
    "height datum": undefined,
    "tide system": tideSystem && TIDE_SYSTEMS[tideSystem],
    "coord type": "geodetic",
    "coord units": "deg",
    "map projection": undefined,
    "EPSG code": undefined,
  };
  const numbers = {
    "lat min": (south - up / 2).toFixed(10),
    "lat max": (north + up / 2).toFixed(10),
    "lon min": (west - across / 2).toFixed(10),
    "lon max": (east + across / 2).toFixed(10),
    "delta lat": up.toFixed(14),
    "delta lon": across.toFixed(14),
    nrows: layout.rows,
    ncols: layout.columns,
    nodata: NO_VALUE.toFixed(4),
    // A date would make two runs differ.
    "creation date": "---",
    "ISG format": "2.0",
  };
  yield `${"begin_of_head ".padEnd(62, "=")}\n`;
  for (const [key, text = "---"] of Object.entries(texts)) yield `${key.padEnd(15)}: ${text}\n`;
  for (const [key, number] of Object.entries(numbers)) yield `${key.padEnd(15)}= ${String(number).padStart(11)}\n`;
  yield `${"end_of_head ".padEnd(62, "=")}\n`;
  for (let row = layout.rows - 1; row >= 0; row--) {
    const ofRow = values.subarray(row * layout.columns, (row + 1) * layout.columns);
    yield `${Array.from(ofRow, (value) => valueField(value, NO_VALUE)).join("")}\n`;
  }
}
