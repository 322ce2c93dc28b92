import * as z from "zod";
import { filledBy, unbatched } from "../common/batches.js";
import { DataError } from "../common/errors.js";
import type { Tally } from "../common/tally.js";
import { LakeLosses } from "../formats/lake-losses.js";
import { type DecodeLog, NotAltimetry, type Source } from "../formats/source.js";
import { type Pass, selectSamples, TIDE_SYSTEMS } from "../model/pass.js";
import { help } from "../stages/options.js";
import { PassGrouper } from "../stages/read/group.js";
import { groupOptions } from "../stages/read/options.js";
import { productOptions } from "../stages/read/product-options.js";
import { tableOptions } from "../stages/read/table-options.js";
import { decodeSource } from "./decode.js";
import { openSelection, type SelectionOptions, selectionOptions } from "./selection.js";
import { SpillFile } from "./spill-file.js";

const MOST_NAMED = 10;

export const readOptions = z.object({
  ...selectionOptions.shape,
  ...groupOptions.shape,
  skipBad: z.boolean().default(false).meta(help("", "go on past bad records and damaged files, and count them")),
  ...productOptions.shape,
  ...tableOptions.shape,
  tideSystem: z
    .enum(TIDE_SYSTEMS)
    .optional()
    .meta(help("SYSTEM", "the tide system of heights that do not state theirs: mean, zero or free")),
});
export type ReadOptions = z.output<typeof readOptions> & SelectionOptions;

/** What a store asks of reading. Passes stay unnumbered, since their numbers depend on what is still to come. */
export interface Intake {
  mayBeEmpty: boolean;
  seePiece(piece: Pass, source: Source): void;
}

/**
 * The passes of the sources, whatever their formats. Passes from an earlier stage go straight through, unless
 * `regroup` asks to join them with any other parts of themselves.
 */
export function readPasses(...given: Parameters<typeof readBatches>): AsyncGenerator<Pass> {
  return unbatched(readBatches(...given));
}

/** The same, a few at a time. */
export async function* readBatches(
  sources: AsyncIterable<Source>,
  options: ReadOptions,
  tally: Tally,
  regroup: boolean,
  intake?: Intake,
): AsyncGenerator<Pass[]> {
  const selection = await openSelection(options, tally);
  const spill = new SpillFile(0);
  const grouper = new PassGrouper(options, spill, tally, !intake);
  const lakeLosses = new LakeLosses();
  const log = { tally, lakeLosses, selection: selection.samples };
  const names: string[] = [];
  let sifting = false;
  function take(piece: Pass, source: Source, whole: boolean, passes: Pass[]): void {
    tally.count("samplesIn", piece.timeSeconds.length);
    let wanted = selection.select(piece, source.name);
    sifting ||= wanted !== piece;
    if (!wanted) return;
    intake?.seePiece(wanted, source);
    // A piece may be a view of a large chunk, which a few wanted pieces among many must not keep alive.
    if (sifting && wanted === piece) wanted = selectSamples(piece, [...piece.rejection.keys()]);
    if (options.tideSystem && !wanted.tideSystem && !wanted.anomaly)
      wanted = { ...wanted, tideSystem: options.tideSystem };
    if (whole) grouper.addWhole(wanted, passes);
    else grouper.add(wanted, passes);
  }
  try {
    for await (const source of sources) {
      if (source.passedOver) {
        tally.reject(source.passedOver);
        continue;
      }
      if (names.length < 2) names.push(source.name);
      for await (const { pieces, grouped } of piecesOf(source, options, log)) {
        const fill = (passes: Pass[]): void => {
          for (const piece of pieces) take(piece, source, grouped && !regroup, passes);
        };
        for (const batch of filledBy(fill)) yield batch;
      }
    }
    yield* grouper.end();
  } finally {
    spill.close();
    selection.close();
  }
  const advice = lakeLosses.advice();
  if (!tally.counts.passesOut && !intake?.mayBeEmpty)
    throw nothingRead(names, tally, selection.describeOffered(), advice);
  if (advice) tally.warn(advice);
  selection.end();
}

/** The pieces of one source. What is skipped is counted, and the first of it named in warnings. */
async function* piecesOf(
  source: Source,
  options: ReadOptions,
  log: Omit<DecodeLog, "badRecord">,
): AsyncGenerator<{ pieces: readonly Pass[]; grouped: boolean }> {
  const { tally } = log;
  const skip = (what: string, error: DataError): void => {
    tally.reject(what);
    if (tally.rejected[what] <= MOST_NAMED) tally.warn(`skipped ${error.message}`);
  };
  const badRecord = (error: DataError): void => {
    if (!options.skipBad) throw error;
    skip("bad record", error);
  };
  try {
    const { pieces, grouped } = await decodeSource(source, options, { ...log, badRecord });
    for await (const batch of pieces) yield { pieces: batch, grouped };
  } catch (error) {
    if (error instanceof NotAltimetry && source.foundInFolder) skip("file that is not altimetry", error);
    else if (error instanceof DataError && options.skipBad && !source.isStore) skip("rest of a damaged file", error);
    else throw error;
  }
}

function nothingRead(names: string[], tally: Tally, offered: string, advice?: string): DataError {
  const where = names.length === 0 ? "the input" : names[0] + (names.length > 1 ? " and the other inputs" : "");
  const reasons = tally.describeRejected();
  const firstSkip = tally.counts.samplesIn || tally.warnings.length === 0 ? "" : `\n${tally.warnings[0]}`;
  return new DataError(
    `${where}: no samples${reasons === "" ? "" : ` are left (${reasons})`}${offered && `; the input has ${offered}`}${firstSkip}${advice ? `\n${advice}` : ""}`,
  );
}
