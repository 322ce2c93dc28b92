import { DataError } from "../../common/errors.js";
import { type Part, shardLabel } from "../../model/shard.js";

/** A message names this many missing parts, and counts the rest. */
const MOST_NAMED = 10;

/** Collects parts, and refuses any set of them but one whole. `what` names the whole, as in "the grid". */
export class PartCheck {
  private first?: Part;
  private readonly seen = new Set<number>();

  constructor(private readonly what: string) {}

  add(part: Part): void {
    this.first ??= part;
    const [name, first] = [`part ${shardLabel(part)} of ${this.what}`, `part ${shardLabel(this.first)}`];
    if (!(part.index >= 1 && part.index <= part.count)) throw new DataError(`${name} is impossible; make it again`);
    if (part.count !== this.first.count)
      throw new DataError(`${name} does not go with ${first}; give every shard the same N in --shard I/N`);
    if (part.fingerprint !== this.first.fingerprint)
      throw new DataError(`${name} was made from other inputs or settings than ${first}; run the stale shard again`);
    if (this.seen.has(part.index)) throw new DataError(`${name} is given twice; give each part once`);
    this.seen.add(part.index);
  }

  /** Throws if a part is missing. Having no parts at all is fine, and means that the input was not sharded. */
  end(): void {
    const count = this.first?.count ?? 0;
    const lacking = count - this.seen.size;
    if (lacking === 0) return;
    const named: string[] = [];
    for (let index = 1; named.length < Math.min(lacking, MOST_NAMED); index++)
      if (!this.seen.has(index)) named.push(shardLabel({ index, count }));
    const list = named.join(", ") + (lacking > MOST_NAMED ? ` and ${lacking - MOST_NAMED} more` : "");
    throw new DataError(
      lacking === 1
        ? `part ${list} of ${this.what} is missing; run that shard, and give all parts together`
        : `parts ${list} of ${this.what} are missing; run those shards, and give all parts together`,
    );
  }
}
