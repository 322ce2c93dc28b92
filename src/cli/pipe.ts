import { pipeline, Readable } from "node:stream";
import type { Stage } from "../api/stage-stream.js";
import { watched } from "./messages.js";

/**
 * Runs the input through one of the library's stages, and gives that stage to be read. A failure anywhere is thrown to
 * its reader. The pipeline's own end is not awaited, since after a failure it would wait for an open stdin.
 */
export function through<Out>(input: AsyncIterable<unknown>, stage: Stage<Out>): Stage<Out> {
  pipeline(input instanceof Readable ? input : Readable.from(input), stage, () => {});
  watched(stage.tally);
  return stage;
}

/** The result of a stage that gives one. */
export async function resultOf<Out>(stage: Stage<Out>): Promise<Out> {
  const [result] = await stage.toArray();
  return result;
}
