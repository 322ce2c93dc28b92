import { coalesced } from "../io/files/content.js";
import { encodeOptions, encodePasses } from "../io/passes/encode.js";
import { readPasses } from "../io/passes/read.js";
import { readFilesOptions, readOptions } from "../io/passes/read-options.js";
import type { Pass } from "../model/pass.js";
import { parseOptions } from "../stages/options/schema.js";
import { type Bytes, sourcesOf } from "./arguments.js";
import type { OptionsForEncode, OptionsForRead, OptionsForReadFiles } from "./options/input.js";
import { type Origin, originStream, type Stage, stageStream } from "./stage-stream.js";

/** Bytes of any input format in, passes out. */
export function read(options: OptionsForRead = {}): Stage<Pass, Uint8Array | string> {
  const settings = parseOptions(readOptions, options);
  return stageStream("bytes", (bytes: Bytes, tally) => readPasses(sourcesOf(bytes), settings, tally, true));
}

/** The passes in files and folders. */
export function readFiles(paths: string | string[], options: OptionsForReadFiles = {}): Origin<Pass> {
  const settings = parseOptions(readFilesOptions, options);
  return originStream((tally) => readPasses(sourcesOf(paths), settings, tally, true));
}

/** Passes in, bytes out. */
export function encode(options: OptionsForEncode = {}): Stage<Uint8Array, Pass> {
  const settings = parseOptions(encodeOptions, options);
  return stageStream("passes", (passes: AsyncIterable<Pass>, tally) =>
    coalesced(encodePasses(passes, settings, tally)),
  );
}
