import { DataError, errorAt } from "../../common/errors.js";
import { allocateSamples, type Pass } from "../../model/pass.js";
import { type DecodeLog, evenlyCut, type Source } from "../decoding/source.js";
import { HEAD_LINES } from "../text/delimited.js";
import { peekLines, textLines } from "../text/lines.js";
import { PlainBlock } from "../text/plain-block.js";
import { RowError } from "./cell-error.js";
import { dbaseSections } from "./dbase-sections.js";
import { delimitedSections } from "./delimited-sections.js";
import { isJson, ndjsonSections } from "./ndjson-sections.js";
import type { TableOptions } from "./options.js";
import { PassRows } from "./pieces.js";
import { PlainRows } from "./plain-rows.js";
import { isRadsText, radsSections } from "./rads-sections.js";
import { planRowReader, type RowPlan } from "./row-reader.js";
import { type PlainReader, type Section, type SectionRows, withLongStarts } from "./section.js";
import { withoutEnvelope } from "./service-answers.js";

export type { TableOptions } from "./options.js";

/** Fixed, so that a pipe and a file give the same pieces, and so the same order of passes. */
const BATCH_BYTES = 64 * 1024;

/**
 * Delimited text, GMT segments, NDJSON, `rads2asc` text or Hydrocron's answer, as pieces of passes: for each batch of
 * rows, one piece for each pass in it, with its rows in the order of the file.
 */
export async function* decodeTable(source: Source, options: TableOptions, log: DecodeLog): AsyncGenerator<Pass[]> {
  const warn = (message: string): void => log.tally.warn(message);
  const lines = textLines(evenlyCut(await withoutEnvelope(source, warn), BATCH_BYTES), warn);
  try {
    const text = await peekLines(lines, HEAD_LINES);
    if (text.head.length < HEAD_LINES && text.head.every((line) => line.trim() === "")) {
      throw new DataError(`${source.name}: is empty; check what wrote it`);
    }
    const sections = isRadsText(text.head) ? radsSections : isJson(text.head) ? ndjsonSections : delimitedSections;
    yield* readSections(source, log, (readPlain) => sections(source.name, text, options, log, readPlain));
  } finally {
    await lines.return(undefined);
  }
}

/** The same for a shapefile's table. */
export function decodeDbase(source: Source, options: TableOptions, log: DecodeLog): AsyncGenerator<Pass[]> {
  return readSections(source, log, () => dbaseSections(evenlyCut(source, BATCH_BYTES), options, log));
}

async function* readSections(
  source: Source,
  log: DecodeLog,
  sections: (readPlain: PlainReader) => AsyncIterable<SectionRows>,
): AsyncGenerator<Pass[]> {
  let current: { section: Section; plan: RowPlan; plain?: PlainRows } | undefined;
  const readPlain: PlainReader = (section, delimiter, batch, segment) => {
    if (current?.section !== section || !current.plan.readColumns) return undefined;
    current.plain ??= new PlainRows(new PlainBlock(delimiter, section.names.length), current.plan, log);
    return current.plain.read(batch, segment);
  };
  for await (const batch of withLongStarts(sections(readPlain))) {
    if (current?.section !== batch.section) current = { section: batch.section, plan: plan(source, batch, log) };
    const pieces = batch.pieces ?? readBatch(source.name, batch, current.plan, log);
    const { coarseTimes } = current.plan;
    yield coarseTimes ? pieces.flatMap((piece) => coarseTimes.spread(piece)) : pieces;
  }
}

/** What is ambiguous holds for the whole table, so `--skip-bad` does not get past it. */
function plan({ name: file, foundInFolder }: Source, batch: SectionRows, log: DecodeLog): RowPlan {
  try {
    return planRowReader(file, batch, log, foundInFolder);
  } catch (error) {
    if (!(error instanceof RowError)) throw error;
    const { cell } = error;
    const row = cell === undefined ? undefined : batch.rows.find(({ cells }) => cells.includes(cell));
    throw errorAt(file, `line ${row?.line ?? batch.section.line}`, error.message);
  }
}

function readBatch(file: string, { rows }: SectionRows, { read }: RowPlan, log: DecodeLog): Pass[] {
  const [samples, passes] = [allocateSamples(rows.length), new PassRows()];
  for (const [index, row] of rows.entries()) {
    try {
      const pass = read(row, samples, index);
      if (typeof pass === "string")
        log.tally.reject(
          log.selection?.whyOutside(samples.longitudeDegrees[index], samples.latitudeDegrees[index]) ?? pass,
        );
      else passes.of(pass).push(index);
    } catch (error) {
      if (!(error instanceof RowError)) throw error;
      log.badRecord(errorAt(file, `line ${row.line}`, error.message));
    }
  }
  return passes.pieces(samples);
}
