import { z } from "zod";
import type { DecodeLog, Source } from "../formats/source.js";
import { DataError } from "../model/errors.js";
import type { Pass } from "../model/pass.js";
import type { Tally } from "../model/tally.js";
import { PassGrouper } from "../stages/read/group.js";
import { groupOptions } from "../stages/read/options.js";
import { productOptions } from "../stages/read/product-options.js";
import { tableOptions } from "../stages/read/table-options.js";
import { decodeSource } from "./decode.js";
import { openSelection, selectionOptions } from "./selection.js";
import { SpillingShelf } from "./shelf.js";

export const readOptions = z.object({
  ...selectionOptions.shape,
  ...groupOptions.shape,
  ...productOptions.shape,
  ...tableOptions.shape,
});
export type ReadOptions = z.output<typeof readOptions>;

/**
 * The passes of the sources, whatever their formats. Passes from an earlier stage go straight through, unless
 * `regroup` asks to join them with any other parts of themselves.
 */
export async function* readPasses(
  sources: AsyncIterable<Source>,
  options: ReadOptions,
  tally: Tally,
  regroup: boolean,
): AsyncGenerator<Pass> {
  const selection = await openSelection(options, tally);
  const shelf = new SpillingShelf(0);
  const grouper = new PassGrouper(options, shelf, tally);
  const log: DecodeLog = {
    tally,
    badRecord(error) {
      throw error;
    },
  };
  const names: string[] = [];
  try {
    for await (const source of sources) {
      if (names.length < 2) names.push(source.name);
      const { pieces, grouped } = await decodeSource(source, options, log);
      for await (const piece of pieces) {
        tally.count("samplesIn", piece.timeSeconds.length);
        const wanted = selection.select(piece, source.name);
        if (!wanted) continue;
        for (const pass of grouped && !regroup ? grouper.addWhole(wanted) : grouper.add(wanted)) yield pass;
      }
    }
    for (const pass of grouper.end()) yield pass;
  } finally {
    shelf.close();
    selection.close();
  }
  if (!tally.counts.passesOut) throw nothingRead(names, tally, selection.describeOffered());
  selection.end();
}

function nothingRead(names: string[], tally: Tally, offered: string): DataError {
  const where = names.length === 0 ? "the input" : names[0] + (names.length > 1 ? " and the other inputs" : "");
  const reasons = tally.describeRejected();
  return new DataError(
    `${where}: no samples${reasons === "" ? "" : ` are left (${reasons})`}${offered && `; the input has ${offered}`}`,
  );
}
