import { CapLineWriter } from "../formats/protobuf/cap-lines.js";
import type { CapLayout } from "../model/caps.js";
import type { Pass } from "../model/pass.js";
import type { Tally } from "../model/tally.js";
import { dealSamples } from "../stages/caps.js";
import { inBatches } from "./highland.js";

const BATCH_LINES = 128;

/** The cap lines of the passes, in batches, ending with the tally line. */
export function capLines(passes: AsyncIterable<Pass>, layout: CapLayout, tally: Tally): AsyncGenerator<string[]> {
  async function* lines(): AsyncGenerator<string> {
    const writer = new CapLineWriter(layout);
    for await (const cap of dealSamples(passes, layout, tally)) yield writer.line(cap);
    yield writer.tallyLine();
  }
  return inBatches(lines(), BATCH_LINES);
}
