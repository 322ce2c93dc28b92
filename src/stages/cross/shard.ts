import type { PassCrossings } from "../../model/crossover.js";
import type { Pass, Shelf } from "../../model/pass.js";
import { PartRoll, type Shard } from "../../model/shard.js";
import type { Tally } from "../../model/tally.js";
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
  shelf: Shelf,
  tally: Tally,
): AsyncGenerator<PassCrossings> {
  const [latitudes, inputs] = [new LatitudeCounts(), new PassFingerprint()];
  const put = (pass: Pass): number => {
    latitudes.add(pass);
    inputs.add(pass);
    return shelf.put(pass);
  };
  const entries = await shelve(passes, { put, get: (ticket) => shelf.get(ticket) }, tally);
  const crosser = await makeCrosser(entries, options, shelf, tally);
  const settings = crossOptions.keyof().options.map((key) => options[key]);
  yield* crosser.crossBand(latitudes.band(shard), { ...shard, fingerprint: inputs.with(settings) });
}

/** The same crossovers, unless they are from shards that do not make one whole. */
export async function* wholeCrossings(crossings: AsyncIterable<PassCrossings>): AsyncGenerator<PassCrossings> {
  const roll = new PartRoll("the crossovers");
  for await (const item of crossings) {
    if (item.part) roll.add(item.part);
    yield item;
  }
  roll.end();
}
