import { realpathSync } from "node:fs";
import * as z from "zod";
import { Tally } from "../common/tally.js";
import type { Source } from "../formats/decoding/source.js";
import { unpacked } from "../io/archives/unpack.js";
import { listInputs } from "../io/files/inputs.js";
import { loadReference } from "../io/grids/reference.js";
import { threadOptions } from "../io/parallel/threads.js";
import { readOptions, readPasses } from "../io/passes/read.js";
import { BYTES_PER_MEGABYTE, SpillFile } from "../io/spill/spill-file.js";
import { type Pass, passLabel } from "../model/pass.js";
import { boundedCrossOptions } from "../stages/cross/options.js";
import { editOptions } from "../stages/edit/options.js";
import { help } from "../stages/options/schema.js";
import { memoryOptions, referenceOptions } from "../stages/options/shared.js";
import { waterNameOptions } from "../stages/read/water-names.js";
import { Batch } from "./batch.js";
import { updateCache } from "./cache.js";
import { readingFingerprint } from "./fingerprints.js";
import { Ledger } from "./ledger.js";
import { openListed } from "./sources.js";
import { changeStore, createStore, type Transaction } from "./transaction.js";

export const ingestOptions = z.object({
  ...referenceOptions.shape,
  ...readOptions.omit({ unordered: true }).shape,
  watersBy: waterNameOptions.shape.watersBy.meta(help("COLUMN", "keep the names in this column, for run --waters-by")),
  ...editOptions.shape,
  ...boundedCrossOptions.shape,
  ...memoryOptions.shape,
  ...threadOptions.shape,
});
export type IngestOptions = z.output<typeof ingestOptions>;

export interface IngestResult {
  /** How many the store now has. */
  passes: number;
  tallies: { read: Tally; ingest: Tally };
}

/** Adds files, or one source, to a store, which is made if need be. They are on the disk when this returns. */
export async function ingestInto(
  path: string,
  input: string[] | Source,
  options: IngestOptions,
  read = new Tally(),
): Promise<IngestResult> {
  const inputs = Array.isArray(input) ? await listInputs(input) : [];
  const tallies = { read, ingest: new Tally() };
  const reference = await loadReference(options, tallies.read);
  const reading = await readingFingerprint(options);
  await createStore(path);
  return changeStore(path, async (transaction) => {
    const { store, manifest } = transaction;
    tallies.ingest.count("passesAdded", 0);
    const ledger = new Ledger(manifest.ingested, reading);
    // The store may lie in the folder that it takes from.
    const others = inputs.filter((one) => !one.isStore || realpathSync(one.path) !== realpathSync(path));
    const wanted = ledger.admit(others);
    if (wanted.length < others.length) tallies.ingest.count("filesSkipped", others.length - wanted.length);
    if (wanted.length === others.length || wanted.some((one) => !one.passedOver)) {
      const sources = Array.isArray(input) ? openListed(wanted) : unpacked(input);
      const intake = {
        unnumbered: true,
        keepWaterNames: true,
        mayBeEmpty: store.passes.size > 0,
        seePiece: ledger.seePiece,
      };
      const passes = readPasses(sources, { ...options, unordered: true }, tallies.read, true, intake);
      await addPasses(transaction, passes, ledger, options, tallies.ingest);
    }
    manifest.ingested = [...ledger.files.values()];
    await updateCache(transaction, options, reference, tallies.ingest);
    return { passes: store.passes.size, tallies };
  });
}

async function addPasses(
  transaction: Transaction,
  passes: AsyncIterable<Pass>,
  { withdrawnSpans }: Ledger,
  { memory, passGap }: IngestOptions,
  tally: Tally,
): Promise<void> {
  const spill = new SpillFile((memory * BYTES_PER_MEGABYTE) / 4);
  try {
    const batch = new Batch(transaction, spill, passGap, tally);
    for await (const pass of passes) batch.add(pass, withdrawnSpans.get(passLabel(pass)));
    await batch.write();
  } finally {
    spill.close();
  }
}
