import { PartCheck } from "../../formats/protobuf/part-check.js";
import type { PassCrossings } from "../../model/crossover.js";
import type { Part, Shard } from "../../model/shard.js";
import { PassFingerprint } from "../merge/shards.js";
import { type Band, LatitudeCounts } from "./band.js";
import { type CrossOptions, crossOptions } from "./options.js";
import type { Path } from "./path.js";

/**
 * A shard's band, and the part that its output calls itself. Every shard works them out from all the passes.
 * `knownPasses` is how many need no search, on which the shards of one whole must agree too.
 */
export function shareOfShard<Item>(
  shard: Shard,
  passes: Item[],
  load: (item: Item) => Path,
  options: CrossOptions,
  knownPasses?: number,
): { band: Band; part: Part } {
  const [latitudes, inputs] = [new LatitudeCounts(), new PassFingerprint()];
  for (const item of passes) {
    const { pass } = load(item);
    latitudes.add(pass);
    inputs.add(pass);
  }
  const band = latitudes.band(shard);
  for (const item of passes) band.add(load(item));
  const settings: unknown[] = crossOptions.keyof().options.map((key) => options[key]);
  if (knownPasses) settings.push(knownPasses);
  return { band, part: { ...shard, fingerprint: inputs.with(settings) } };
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
