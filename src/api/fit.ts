import { mapEach } from "../common/iterate.js";
import type { Pass } from "../model/pass.js";
import { fitPass } from "../stages/fit.js";
import { type Stage, stageStream } from "./stage-stream.js";

/** Adds each pass's `groundTrack`. */
export function fit(): Stage<Pass, Pass> {
  return stageStream("passes", (passes: AsyncIterable<Pass>, tally) => mapEach(passes, (pass) => fitPass(pass, tally)));
}
