import type { PassSummary } from "../model/listing.js";
import type { Pass } from "../model/pass.js";
import { summarisePasses } from "../stages/list.js";
import { type Stage, stageStream } from "./stage-stream.js";

/** Passes in, a summary of each out, in time order. */
export function list(): Stage<PassSummary, Pass> {
  return stageStream("passes", async function* (passes: AsyncIterable<Pass>) {
    yield* await summarisePasses(passes);
  });
}
