import { columnLongitude, type Grid, rowLatitude } from "../../model/grid.js";
import { csvText } from "../text/csv-text.js";
import { decimalText } from "../text/number.js";
import { type Described, describedErrors } from "./quantities.js";

/** Enough to place a node to 0.01 mm, and few enough to hide the rounding of its sum. */
const POSITION_DECIMALS = 10;

/** Longitude, latitude, value and any error, a node a line, in the order of GMT's grd2xyz: north first. */
export function encodeXyz(grid: Grid): Generator<string> {
  return nodeLines(grid, " ", "NaN");
}

/** The same under a header, with an empty cell where masked. */
export function* encodeGridCsv(grid: Grid, quantity: Described): Generator<string> {
  const names = grid.errors ? [quantity.name, describedErrors(quantity).name] : [quantity.name];
  yield `lon,lat,${names.map(csvText).join()}\n`;
  yield* nodeLines(grid, ",", "");
}

function* nodeLines({ layout, values, errors }: Grid, separator: string, masked: string): Generator<string> {
  const longitudes = Array.from({ length: layout.columns }, (_, column) =>
    decimalText(columnLongitude(layout, column), POSITION_DECIMALS),
  );
  const cell = (value: number): string => separator + (Number.isNaN(value) ? masked : value);
  for (let row = layout.rows - 1; row >= 0; row--) {
    const latitude = separator + decimalText(rowLatitude(layout, row), POSITION_DECIMALS);
    const start = row * layout.columns;
    yield longitudes
      .map(
        (longitude, at) =>
          `${longitude}${latitude}${cell(values[start + at])}${errors ? cell(errors[start + at]) : ""}\n`,
      )
      .join("");
  }
}
