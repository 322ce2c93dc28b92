import type * as z from "zod";
import { coalesced } from "../io/files/content.js";
import { encodeOptions, encodePasses } from "../io/passes/encode.js";
import { readPasses } from "../io/passes/read.js";
import { readFilesOptions, readOptions } from "../io/passes/read-options.js";
import type { Pass } from "../model/pass.js";
import { parseOptions } from "../stages/options/schema.js";
import { type Bytes, sourcesOf } from "./arguments.js";
import { type Origin, originStream, type Stage, stageStream } from "./stage-stream.js";

/** Bytes of any input format in, passes out. */
export function read(options: z.input<typeof readOptions> = {}): Stage<Pass> {
  const settings = parseOptions(readOptions, options);
  return stageStream("bytes", (bytes: Bytes, tally) => readPasses(sourcesOf(bytes), settings, tally, true));
}

/** The passes in files and folders. */
export function readFiles(paths: string | string[], options: z.input<typeof readFilesOptions> = {}): Origin<Pass> {
  const settings = parseOptions(readFilesOptions, options);
  return originStream((tally) => readPasses(sourcesOf(paths), settings, tally, true));
}

/** Passes in, bytes out. */
export function encode(options: z.input<typeof encodeOptions> = {}): Stage<Uint8Array> {
  const settings = parseOptions(encodeOptions, options);
  return stageStream("passes", (passes: AsyncIterable<Pass>, tally) =>
    coalesced(encodePasses(passes, settings, tally)),
  );
}
