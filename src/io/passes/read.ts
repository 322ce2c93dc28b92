import { filledBy, unbatched } from "../../common/batches.js";
import { DataError } from "../../common/errors.js";
import type { Tally } from "../../common/tally.js";
import { LakeLosses } from "../../formats/decoding/lake-losses.js";
import type { Pass } from "../../model/pass.js";
import { PassGrouper } from "../../stages/read/group.js";
import { NameSelector, type NamesMet } from "../../stages/read/water-names.js";
import { SpillFile } from "../spill/spill-file.js";
import { MOST_NAMED } from "./portions.js";
import { portionsOf, type ReadInput } from "./read-files.js";
import type { ReadOptions } from "./read-options.js";
import { openSelection } from "./selection.js";

export { type ReadOptions, readOptions } from "./read-options.js";

/** What a store, or a run that may meet one, asks of reading. */
export interface Intake {
  /** Passes without numbers stay so, for a caller whose numbers depend on what is still to come. */
  unnumbered?: boolean;
  /** The samples of each named water body stay passes of their own. Otherwise the names are dropped. */
  keepWaterNames?: boolean;
  namesMet?: NamesMet;
  mayBeEmpty?: boolean;
  seePiece?(piece: Pass, sourceName: string): void;
  /** Called before each batch of a store's passes. */
  seeStore?(path: string): Promise<void>;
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
  input: ReadInput,
  options: ReadOptions,
  tally: Tally,
  regroup: boolean,
  intake: Intake = {},
): AsyncGenerator<Pass[]> {
  const selection = await openSelection(options, tally);
  const spill = new SpillFile(0);
  const grouper = new PassGrouper(options, spill, tally, !intake.unnumbered);
  const byName = new NameSelector(options, tally);
  const lakeLosses = new LakeLosses();
  const names: string[] = [];
  function take(piece: Pass, source: { name: string; isStore?: boolean }, whole: boolean, passes: Pass[]): void {
    let wanted = byName.select(piece, source);
    wanted &&= selection.withSurfaces(wanted);
    if (!wanted) return;
    intake.seePiece?.(wanted, source.name);
    if (options.tideSystem && !wanted.tideSystem && !wanted.anomaly)
      wanted = { ...wanted, tideSystem: options.tideSystem };
    // A store keeps a pass in parts, one for each water body, and they are joined again here.
    if (wanted.water && !intake.keepWaterNames) grouper.add({ ...wanted, water: undefined }, passes);
    else if (whole) grouper.addWhole(wanted, passes);
    else grouper.add(wanted, passes);
  }
  try {
    for await (const { name, isStore, pieces, grouped, notes, offered } of portionsOf(input, options, tally)) {
      if (isStore) await intake.seeStore?.(name);
      tally.add(notes.tally);
      for (const [what, { count, messages }] of notes.skipped) {
        const room = Math.max(0, MOST_NAMED - (tally.rejected[what] ?? 0));
        for (const message of messages.slice(0, room)) tally.warn(`skipped ${message}`);
        tally.reject(what, count);
      }
      for (const { kept, lost, remedy } of notes.lakes) lakeLosses.add(kept, lost, () => remedy);
      for (const water of notes.waterNames) intake.namesMet?.add(water);
      if (offered) {
        selection.addOffered(offered);
        if (names.length < 2) names.push(name);
      }
      const fill = (passes: Pass[]): void => {
        for (const piece of pieces) take(piece, { name, isStore }, grouped && !regroup, passes);
      };
      for (const batch of filledBy(fill)) yield batch;
    }
    yield* grouper.end();
  } finally {
    spill.close();
    selection.close();
  }
  byName.end();
  const advice = lakeLosses.advice();
  if (!tally.counts.passesOut && !intake.mayBeEmpty)
    throw nothingRead(names, tally, selection.describeOffered(), advice);
  if (advice) tally.warn(advice);
  selection.end();
}

function nothingRead(names: string[], tally: Tally, offered: string, advice?: string): DataError {
  const where = names.length === 0 ? "the input" : names[0] + (names.length > 1 ? " and the other inputs" : "");
  const reasons = tally.describeRejected();
  const firstSkip = tally.counts.samplesIn || tally.warnings.length === 0 ? "" : `\n${tally.warnings[0]}`;
  return new DataError(
    `${where}: no samples${reasons === "" ? "" : ` are left (${reasons})`}${offered && `; the input has ${offered}`}${firstSkip}${advice ? `\n${advice}` : ""}`,
  );
}
