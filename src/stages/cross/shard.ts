import type { Tally } from "../../common/tally.js";
import { PartCheck } from "../../formats/part-check.js";
import type { PassCrossings } from "../../model/crossover.js";
import type { Pass } from "../../model/pass.js";
import type { Shard } from "../../model/shard.js";
import type { PassSpill } from "../pass-spill.js";
import { PassFingerprint } from "../shard.js";
import { LatitudeCounts } from "./band.js";
import { shelve } from "./cross.js";
import { makeCrosser } from "./crosser.js";
import { type CrossOptions, crossOptions } from "./options.js";

/**
 * One shard's crossovers. Every shard is given all passes, from which it finds the same bands and the same partners.
 * Groups are neither joined nor counted, since that takes all crossovers.
 */
export async function* crossShard(
  passes: AsyncIterable<Pass>,
  options: CrossOptions,
  shard: Shard,
  spill: PassSpill,
  tally: Tally,
): AsyncGenerator<PassCrossings> {
  const [latitudes, inputs] = [new LatitudeCounts(), new PassFingerprint()];
  const put = (pass: Pass): number => {
    latitudes.add(pass);
    inputs.add(pass);
    return spill.put(pass);
  };
  const entries = await shelve(passes, { put, get: (spillIndex) => spill.get(spillIndex) }, tally);
  const crosser = await makeCrosser(entries, options, spill, tally);
  const settings = crossOptions.keyof().options.map((key) => options[key]);
  yield* crosser.crossBand(latitudes.band(shard), { ...shard, fingerprint: inputs.with(settings) });
}

/** The same crossovers, unless they are from shards that do not make one whole. */
export async function* wholeCrossings(crossings: AsyncIterable<PassCrossings>): AsyncGenerator<PassCrossings> {
  const check = new PartCheck("the crossovers");
  for await (const item of crossings) {
    if (item.part) check.add(item.part);
    yield item;
  }
  check.end();
}
