import { NotAltimetry } from "../source.js";
import type { BodyRow } from "../text/delimited.js";
import type { TableOptions } from "./options.js";

/** Text that is plainly no altimetry table, such as a README. */
export function notATable(name: string): NotAltimetry {
  return new NotAltimetry(`${name}: not an altimetry table: found no rows of longitude, latitude and height`);
}

/** What the rows of one stretch of a file have in common. Each kind of text is brought to this form. */
export interface Section {
  /** Where the names stand, for messages. */
  line: number;
  /** One a column; empty where a column has none. */
  names: string[];
  options: TableOptions;
  /** Time units that a comment gives, for a column that states none. */
  commentedTimeUnits?: string;
}

export interface SectionRows {
  section: Section;
  rows: BodyRow[];
}

const BATCH_ROWS = 4096;
const MOST_BATCH_CHARACTERS = 1 << 22;

/** Batches that do not depend on how the input was cut, since the first of a section settles how it is read. */
export async function* evenBatches(parts: AsyncIterable<SectionRows>): AsyncGenerator<SectionRows> {
  let batch: SectionRows | undefined;
  let characters = 0;
  for await (const { section, rows } of parts) {
    for (const row of rows) {
      if (
        batch &&
        (batch.section !== section || batch.rows.length === BATCH_ROWS || characters > MOST_BATCH_CHARACTERS)
      ) {
        yield batch;
        [batch, characters] = [undefined, 0];
      }
      batch ??= { section, rows: [] };
      batch.rows.push(row);
      for (const cell of row.cells) characters += cell.length + 1;
    }
  }
  if (batch) yield batch;
}
