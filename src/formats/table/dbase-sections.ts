/*
 * The dBASE table that holds a shapefile's attributes. It is read here and not by a library, so that it streams and a
 * file that is cut short is an error.
 */

import { errorAt } from "../../common/errors.js";
import { DELETED, LIVE, readDbaseLayout } from "../dbase/layout.js";
import { type DecodeLog, NotAltimetry, peek, type Source } from "../decoding/source.js";
import type { BodyRow } from "../text/delimited.js";
import { columnChoices, headerTest } from "./columns.js";
import type { TableOptions } from "./options.js";
import type { Section, SectionRows } from "./section.js";

/** Messages number the records as if they were lines. */
export async function* dbaseSections(
  given: Source,
  options: TableOptions,
  log: DecodeLog,
): AsyncGenerator<SectionRows> {
  const { head, source } = await peek(given, 2 ** 16);
  // Only the names of water bodies are text that matters here.
  const warn = (message: string): void => void (options.watersBy && log.tally.warn(message));
  const { names, cellsAt, headerBytes, recordBytes, recordCount } = readDbaseLayout(source.name, head, warn);
  if (!headerTest(columnChoices(options.columns))(names))
    throw new NotAltimetry(`${source.name}: is a shapefile's table, with no times and heights`);
  const section: Section = { line: 1, names, options };
  let [held, at, record] = [Buffer.alloc(0), headerBytes, 0];
  for await (const chunk of source.chunks) {
    held = Buffer.concat([held, chunk]);
    const rows: BodyRow[] = [];
    for (; record < recordCount && at + recordBytes <= held.length; at += recordBytes) {
      record++;
      if (held[at] === LIVE) rows.push({ line: record, segment: 0, cells: cellsAt(held, at) });
      else if (held[at] === DELETED) log.tally.reject("deleted record");
      else
        log.badRecord(
          errorAt(source.name, `record ${record}`, "does not start as a record does; fetch the file again"),
        );
    }
    // One more byte may mark the end of the file.
    if (record === recordCount && held.length > at + 1)
      throw errorAt(source.name, `record ${record + 1}`, "is one more than the header counts; fetch the file again");
    const used = Math.min(at, held.length);
    [held, at] = [held.subarray(used), at - used];
    yield { section, rows };
  }
  if (record < recordCount)
    throw errorAt(
      source.name,
      `record ${record + 1}`,
      `the file is cut short of ${recordCount} records; fetch it again`,
    );
}
