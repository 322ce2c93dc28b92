import { type DataError, errorAt, quoted } from "../../common/errors.js";
import type { DecodeLog } from "../decoding/source.js";
import type { Row } from "../text/layout.js";

/** A table has a fixed format if it has this many rows or more, and all end in the same number of decimals. */
const ROWS_TO_SHOW_A_FORMAT = 20;

/** It also has one if this many of its last rows do, whatever came before. Both numbers are judgements. */
export const ROWS_TO_PROVE_A_FORMAT = 100;

/** Counts the decimals in each row's last cell. A file that is cut inside that cell shows no other sign of it. */
export class LastCells {
  private decimals = -1;
  private run = 0;
  private rows = 0;

  add(row: Row): void {
    const decimals = decimalsOf(row);
    this.run = decimals === this.decimals ? this.run + 1 : 1;
    this.decimals = decimals;
    this.rows++;
  }

  /** For a last row with no line end: an error if it breaks a fixed format, a warning if it may. */
  judge(file: string, row: Row, log: DecodeLog): DataError | undefined {
    if (decimalsOf(row) >= this.decimals) return undefined;
    const found = `${quoted(row.cells.at(-1) ?? "")} has fewer digits than the cell above, and no line end follows`;
    // Where trailing zeros are dropped, one cell in ten is shorter: only a long run shows a fixed format.
    if (this.run >= ROWS_TO_SHOW_A_FORMAT && (this.run === this.rows || this.run >= ROWS_TO_PROVE_A_FORMAT)) {
      return errorAt(file, `line ${row.line}`, `the file seems cut short: ${found}; if it is whole, add a line end`);
    }
    log.tally.warn(`${file}: line ${row.line}: the file may be cut short: ${found}`);
    return undefined;
  }
}

function decimalsOf({ cells }: Row): number {
  const cell = cells[cells.length - 1];
  const mark = Math.max(cell.lastIndexOf("."), cell.lastIndexOf(","));
  return mark < 0 ? -1 : cell.length - mark - 1;
}
