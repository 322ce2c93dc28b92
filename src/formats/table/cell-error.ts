import { quoted } from "../../common/errors.js";
import type { Column } from "./columns.js";

/** What is wrong with a row, or with one `cell` of it. The decoder adds the file and the line. */
export class RowError extends Error {
  constructor(
    message: string,
    readonly cell?: string,
  ) {
    super(message);
  }
}

export function cellError(column: Column, cell: string, cause: string): RowError {
  const name = quoted(column.name).slice(1, -1);
  return new RowError(`column ${column.index + 1} (${name}): ${quoted(cell.trim())} ${cause}`, cell);
}
