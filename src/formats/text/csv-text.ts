// Spreadsheets run a cell that starts with one of these as a formula, unless an apostrophe leads.
const FORMULA = /^['\s]*[=+\-@]/;

/** A CSV cell that stays text: quoted as needed, and never a formula. `cellText` undoes the latter. */
export function csvText(value: string): string {
  const guarded = FORMULA.test(value) ? `'${value}` : value;
  return /[",;|\t\r\n]|^[\s#%>/`]|\s$/.test(guarded) ? `"${guarded.replaceAll('"', '""')}"` : guarded;
}

/** The value that `csvText` was given, from the cell that a reader found. */
export function cellText(cell: string): string {
  return cell.startsWith("'") && FORMULA.test(cell) ? cell.slice(1) : cell;
}
