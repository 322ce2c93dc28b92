import { unbatched } from "../../common/batches.js";
import type { Pass } from "../../model/pass.js";
import type { Source } from "../decoding/source.js";
import { decodeBatches } from "./frame-reader.js";
import { encodeStream, type FrameOptions } from "./frame-writer.js";
import { decodePass, versionForPass, writePass } from "./pass-message.js";

export function encodePassStream(passes: AsyncIterable<Pass>, options?: FrameOptions): AsyncGenerator<Buffer> {
  return encodeStream("passes", passes, writePass, options, versionForPass);
}

export function decodePassBatches(source: Source): AsyncGenerator<Pass[]> {
  return decodeBatches(source, "passes", () => decodePass);
}

export function decodePassStream(source: Source): AsyncGenerator<Pass> {
  return unbatched(decodePassBatches(source));
}
