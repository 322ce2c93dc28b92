import type { Tally } from "../common/tally.js";
import { parseOptions } from "../stages/options/schema.js";
import { type IngestResult, ingestInto, ingestOptions } from "../store/ingest.js";
import { removeOptions, removePasses } from "../store/maintain.js";
import { closingInput, givenOnly, type Input, needed, pathsOrSource } from "./arguments.js";
import type { OptionsForIngest, OptionsForRemoveFromStore } from "./options/chain.js";

/** Adds paths or a stream of bytes to a store, which is made if need be. */
export function ingest(store: string, input: Input, options: OptionsForIngest = {}): Promise<IngestResult> {
  return closingInput(input, async () => {
    const { config, ...rest } = options;
    const settings = parseOptions(ingestOptions, { ...(config && (await ingestConfig(config))), ...givenOnly(rest) });
    return ingestInto(needed(store || undefined, "a store"), await pathsOrSource(input), settings);
  });
}

/** Those options of a pipeline file that bear on ingestion. */
export async function ingestConfig(path: string): Promise<Record<string, unknown>> {
  const options = await (await import("../chain/pipeline-file.js")).loadPipelineFile(path);
  return Object.fromEntries(Object.entries(options).filter(([key]) => key in ingestOptions.shape));
}

/** Removes, whole, each pass that the options choose. */
export async function removeFromStore(store: string, options: OptionsForRemoveFromStore): Promise<Tally> {
  return removePasses(store, parseOptions(removeOptions, options));
}
