import { watch } from "../common/iterate.js";
import type { Tally } from "../common/tally.js";
import { CapLineWriter } from "../formats/protobuf/cap-lines.js";
import { inBatches } from "../io/parallel/highland.js";
import type { CapLayout } from "../model/caps.js";
import type { Pass } from "../model/pass.js";
import type { Shard } from "../model/shard.js";
import { dealSamples } from "../stages/caps/caps.js";
import { PassFingerprint } from "../stages/merge/shards.js";

const BATCH_LINES = 128;

/** The cap lines of the passes, in batches, ending with the tally line. */
export function capLines(
  passes: AsyncIterable<Pass>,
  layout: CapLayout,
  tally: Tally,
  shard?: Shard,
): AsyncGenerator<string[]> {
  async function* lines(): AsyncGenerator<string> {
    const writer = new CapLineWriter(layout);
    const inputs = new PassFingerprint();
    const seen = shard ? watch(passes, (pass) => inputs.add(pass)) : passes;
    for await (const cap of dealSamples(seen, layout, tally, shard)) yield writer.line(cap);
    yield writer.tallyLine(shard && { ...shard, fingerprint: inputs.with(layout) });
  }
  return inBatches(lines(), BATCH_LINES);
}
