import { Readable } from "node:stream";
import type * as z from "zod";
import { UsageError } from "../common/errors.js";
import type { Tally } from "../common/tally.js";
import { openBytes } from "../io/inputs.js";
import { parseOptions } from "../stages/options.js";
import { type IngestResult, ingestConfig, ingestInto, ingestOptions } from "../store/ingest.js";
import { removeOptions, removePasses } from "../store/maintain.js";
import { needed } from "./library.js";

/** Adds paths or a stream of bytes to a store, which is made if need be. */
export async function ingest(
  store: string,
  input: string | string[] | AsyncIterable<Uint8Array | string>,
  options: z.input<typeof ingestOptions> & { config?: string } = {},
): Promise<IngestResult> {
  // A stream may fail before it is first read. Reading it then gives the error.
  const stream = input instanceof Readable ? input.on("error", () => {}) : undefined;
  try {
    const { config, ...rest } = options;
    const given = Object.fromEntries(Object.entries(rest).filter(([, value]) => value !== undefined));
    const settings = parseOptions(ingestOptions, { ...(config && (await ingestConfig(config))), ...given });
    const path = needed(store || undefined, "a store");
    if (typeof input === "string" || Array.isArray(input))
      return await ingestInto(path, needed(input.length > 0 ? [input].flat() : undefined, "an input path"), settings);
    if (Symbol.asyncIterator in Object(input)) return await ingestInto(path, await openBytes("input", input), settings);
    throw new UsageError("the input must be a path, an array of paths or a stream of bytes");
  } finally {
    stream?.destroy();
  }
}

export async function removeFromStore(store: string, options: z.input<typeof removeOptions>): Promise<Tally> {
  return removePasses(store, parseOptions(removeOptions, options));
}
