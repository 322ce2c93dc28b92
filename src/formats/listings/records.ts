import { csvText } from "../text/csv-text.js";
import { decimalText } from "../text/number.js";

export type TextFormat = "csv" | "ndjson";

/** A column of a listing: how to get its value from a row. A number is rounded to `decimals`, and NaN is left empty. */
export type Column<Row> = readonly [name: string, value: (row: Row) => string | number, decimals?: number];

/** Rows as CSV with a header, or as one JSON object a line. Rows come in batches. */
export async function* encodeRecords<Row>(
  batches: AsyncIterable<Iterable<Row>> | Iterable<Iterable<Row>>,
  columns: readonly Column<Row>[],
  format: TextFormat,
): AsyncGenerator<string> {
  const csv = format === "csv";
  const cell = (row: Row, [name, get, decimals = 0]: Column<Row>): string => {
    const value = get(row);
    if (csv) return typeof value === "string" ? csvText(value) : decimalText(value, decimals);
    return `"${name}":${typeof value === "string" ? JSON.stringify(value) : decimalText(value, decimals) || "null"}`;
  };
  // The header waits for the first batch, so that a failed input leaves nothing that looks whole.
  let text = csv ? `${columns.map(([name]) => name).join()}\n` : "";
  for await (const rows of batches) {
    for (const row of rows) {
      const cells = columns.map((column) => cell(row, column)).join();
      text += csv ? `${cells}\n` : `{${cells}}\n`;
      if (text.length < 65_536) continue;
      yield text;
      text = "";
    }
  }
  if (text !== "") yield text;
}
