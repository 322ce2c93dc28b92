import { quoted } from "../../common/errors.js";
import type { WaterName } from "../../model/water-name.js";
import type { DecodeLog } from "../decoding/source.js";
import { findNameColumn, hasLostDigits, likelyNameColumn, nameInCell, plainName } from "../decoding/water-names.js";
import { RowError } from "./cell-error.js";
import { listOf } from "./columns.js";
import type { Section } from "./section.js";

/** The column that names the water bodies. */
export interface WaterColumn {
  /** Absent if the table lacks the column, and may. */
  index?: number;
  /** Gives nothing unless `--waters-by` asks for the names. */
  read(cell: string): WaterName | undefined;
}

/** Without `--waters-by`, a column that likely names lakes is only watched, so that `run` can advise the option. */
export function waterColumn({ names, options }: Section, log: DecodeLog, mayLack = false): WaterColumn | undefined {
  const { watersBy: column } = options;
  if (column === undefined) {
    const index = likelyNameColumn(names);
    // A row is named before it is selected, and a selection by place may leave only one lake.
    if (index < 0 || log.selection?.hasArea) return undefined;
    const watch = (cell: string): undefined => {
      if (hasLostDigits(cell))
        log.tally.warn(
          `${quoted(cell)} is an id that has lost digits, so it may stand for several lakes; export the table again with its ids as text`,
        );
      log.namesMet?.add({ column: names[index].trim(), name: plainName(cell) });
    };
    return { index, read: watch };
  }
  const index = findNameColumn(names, column);
  if (index < 0 && !mayLack) throw new RowError(`--waters-by asks for ${quoted(column)}, and ${listOf(names)}`);
  // A copy, since a slice would keep its whole chunk of the file in memory.
  const read = (cell: string): WaterName => ({ column, name: Buffer.from(nameInCell(cell)).toString() });
  return { index: index < 0 ? undefined : index, read };
}
