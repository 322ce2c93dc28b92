import { DataError } from "../../common/errors.js";
import type { Grid } from "../../model/grid.js";
import { field, writeField } from "./fields.js";

/**
 * The printed map of SORT and WGTAVG, (1H ,T5,I4,5X,33I3): a line for each longitude, led by its number, and south to
 * north along it. It is for the eye, so counts of 100 or more widen every field and never touch.
 */
export function* encodeCountMap({ layout, values }: Grid): Generator<string> {
  const { columns, rows } = layout;
  const other = values.find((value) => !(Number.isInteger(value) && value >= 0));
  if (other !== undefined) throw new DataError(`the grid holds ${other}, which is not a count; write another format`);
  const most = values.reduce((a, b) => Math.max(a, b));
  const [number, count] = [field("column", "I8"), field("count", `I${Math.max(3, String(most).length + 1)}`)];
  for (let column = 0; column < columns; column++) {
    const cells = Array.from({ length: rows }, (_, row) => writeField(count, values[row * columns + column]));
    yield `${writeField(number, column + 1)}     ${cells.join("")}\n`;
  }
}
