import { DataError } from "../../common/errors.js";
import { columnLongitude, type Grid, rowLatitude } from "../../model/grid.js";
import { csvText } from "../text/csv-text.js";
import { decimalText } from "../text/number.js";
import { type Described, describedErrors } from "./quantities.js";

/** These decimals place a node to 0.01 mm, yet hide the rounding error in its computed position. */
const POSITION_DECIMALS = 10;

/**
 * Longitude, latitude, value and any error, a node a line, north first. Masked nodes are left out: GDAL refuses a file
 * with NaN in it, and any number in its place would pass for a value.
 */
export function encodeXyz(grid: Grid): Generator<string> {
  if (grid.values.every(Number.isNaN)) throw new DataError("every node is masked, so XYZ would be empty; write csv");
  return nodeLines(grid, "xyz");
}

/** The same under a header, and with every node: a masked one has empty cells. */
export function* encodeGridCsv(grid: Grid, quantity: Described): Generator<string> {
  const names = grid.errors ? [quantity.name, describedErrors(quantity).name] : [quantity.name];
  yield `lon,lat,${names.map(csvText).join()}\n`;
  yield* nodeLines(grid, "csv");
}

function* nodeLines({ layout, values, errors }: Grid, format: "xyz" | "csv"): Generator<string> {
  const [separator, masked] = format === "csv" ? [",", ""] : [" ", "NaN"];
  const longitudes = Array.from({ length: layout.columns }, (_, column) =>
    decimalText(columnLongitude(layout, column), POSITION_DECIMALS),
  );
  const cell = (value: number): string => separator + (Number.isNaN(value) ? masked : value);
  for (let row = layout.rows - 1; row >= 0; row--) {
    const latitude = separator + decimalText(rowLatitude(layout, row), POSITION_DECIMALS);
    const start = row * layout.columns;
    let text = "";
    for (const [column, longitude] of longitudes.entries()) {
      const node = start + column;
      if (format === "xyz" && Number.isNaN(values[node])) continue;
      text += `${longitude}${latitude}${cell(values[node])}${errors ? cell(errors[node]) : ""}\n`;
    }
    yield text;
  }
}
