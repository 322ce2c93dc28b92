import type { Pass, TideSystem } from "../../model/pass.js";
import { ROWS_TO_JUDGE } from "../decoding/coarse-times.js";
import { NotAltimetry } from "../decoding/source.js";
import type { Delimiter } from "../text/cells.js";
import type { BodyRow } from "../text/delimited.js";
import type { LineBatch } from "../text/lines.js";
import type { TableOptions } from "./options.js";

/** Text that is plainly no altimetry table, such as a README. */
export function notATable(name: string): NotAltimetry {
  return new NotAltimetry(`${name}: not an altimetry table: found no rows of longitude, latitude and height`);
}

/** What the rows of one part of a file have in common. Each kind of text is brought to this form. */
export interface Section {
  /** The line that holds the column names, for messages. */
  line: number;
  /** A name for each column, which is empty where the column has none. */
  names: string[];
  options: TableOptions;
  /** Time units that a comment gives, for a column that states none. */
  commentedTimeUnits?: string;
  /** Of the heights, where the format implies one. */
  tideSystem?: TideSystem;
}

export interface SectionRows {
  section: Section;
  rows: BodyRow[];
  /** What a `PlainReader` made, in place of rows. */
  pieces?: Pass[];
}

/** Reads lines without making rows of them, if all earlier rows of the section have been read and these are plain. */
export type PlainReader = (
  section: Section,
  delimiter: Delimiter,
  batch: LineBatch,
  segment: number,
) => Pass[] | undefined;

const MOST_FIRST_CHARACTERS = 1 << 22;

/** The first batch of a section decides how the section is read, so this makes it long enough to judge from. */
export async function* withLongStarts(parts: AsyncIterable<SectionRows>): AsyncGenerator<SectionRows> {
  let first: SectionRows | undefined;
  let settled: Section | undefined;
  let characters = 0;
  for await (const part of parts) {
    const { section, rows } = part;
    if (section === settled) yield part;
    if (section === settled || rows.length === 0) continue;
    if (first?.section !== section) {
      if (first) yield first;
      [first, characters] = [{ section, rows: [] }, 0];
    }
    let taken = 0;
    for (; taken < rows.length && first.rows.length < ROWS_TO_JUDGE && characters <= MOST_FIRST_CHARACTERS; taken++) {
      first.rows.push(rows[taken]);
      for (const cell of rows[taken].cells) characters += cell.length + 1;
    }
    if (taken === rows.length) continue;
    yield first;
    yield { section, rows: rows.slice(taken) };
    [first, settled] = [undefined, section];
  }
  if (first) yield first;
}
