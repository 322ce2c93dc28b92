import { DataError, errorAt } from "../../model/errors.js";
import { allocateSamples, type Pass } from "../../model/pass.js";
import type { DecodeLog, Source } from "../source.js";
import { HEAD_LINES } from "../text/delimited.js";
import { peekLines, textLines } from "../text/lines.js";
import { RowError } from "./cell-error.js";
import { delimitedSections } from "./delimited-sections.js";
import { isJson, ndjsonSections } from "./ndjson-sections.js";
import type { TableOptions } from "./options.js";
import { isRadsText, radsSections } from "./rads-sections.js";
import { planRowReader, type RowReader, type TableSample } from "./row-reader.js";
import { evenBatches, type Section, type SectionRows } from "./section.js";

export type { TableOptions } from "./options.js";

/**
 * Delimited text, GMT segments, NDJSON or `rads2asc` text, as pieces of passes: for each batch of rows, one piece
 * for each pass in it, with its rows in the order of the file.
 */
export async function* decodeTable(source: Source, options: TableOptions, log: DecodeLog): AsyncGenerator<Pass> {
  const warn = (message: string): void => log.tally.warn(message);
  const lines = textLines(source, warn);
  try {
    const text = await peekLines(lines, HEAD_LINES);
    if (text.head.length < HEAD_LINES && text.head.every((line) => line.trim() === "")) {
      throw new DataError(`${source.name}: is empty; check what wrote it`);
    }
    const sections = isRadsText(text.head) ? radsSections : isJson(text.head) ? ndjsonSections : delimitedSections;
    let current: { section: Section; read: RowReader } | undefined;
    for await (const batch of evenBatches(sections(source.name, text, options, log))) {
      if (current?.section !== batch.section)
        current = { section: batch.section, read: plan(source.name, batch, warn) };
      yield* readBatch(source.name, batch, current.read, log);
    }
  } finally {
    await lines.return(undefined);
  }
}

/** What is ambiguous holds for the whole table, so `--skip-bad` does not get past it. */
function plan(file: string, batch: SectionRows, warn: (message: string) => void): RowReader {
  try {
    return planRowReader(file, batch, warn);
  } catch (error) {
    if (!(error instanceof RowError)) throw error;
    const { cell } = error;
    const row = cell === undefined ? undefined : batch.rows.find(({ cells }) => cells.includes(cell));
    throw errorAt(file, `line ${row?.line ?? batch.section.line}`, error.message);
  }
}

function readBatch(file: string, { rows }: SectionRows, read: RowReader, log: DecodeLog): Pass[] {
  const passes = new Map<string, TableSample[]>();
  for (const row of rows) {
    try {
      const sample = read(row);
      if (typeof sample === "string") log.tally.reject(sample);
      else if (!passes.get(sample.pass.key)?.push(sample)) passes.set(sample.pass.key, [sample]);
    } catch (error) {
      if (!(error instanceof RowError)) throw error;
      log.badRecord(errorAt(file, `line ${row.line}`, error.message));
    }
  }
  return Array.from(passes.values(), toPiece);
}

function toPiece(samples: TableSample[]): Pass {
  const { mission, cycle, number, anomaly } = samples[0].pass;
  const columns = allocateSamples(samples.length);
  samples.forEach((sample, row) => {
    columns.timeSeconds[row] = sample.timeSeconds;
    columns.longitudeDegrees[row] = sample.longitudeDegrees;
    columns.latitudeDegrees[row] = sample.latitudeDegrees;
    columns.heightMetres[row] = sample.heightMetres;
    columns.sigmaMetres[row] = sample.sigmaMetres;
  });
  return { mission, cycle, number, anomaly, sigmaEstimated: false, ...columns };
}
