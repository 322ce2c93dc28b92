import { Duplex, Readable } from "node:stream";
import { Tally } from "../model/tally.js";

/** An object stream for `stream.pipeline`. Its tally is complete once it has ended. */
export interface Stage<Out> extends Duplex {
  readonly tally: Tally;
  [Symbol.asyncIterator](): NodeJS.AsyncIterator<Out>;
}

export interface Origin<Out> extends Readable {
  readonly tally: Tally;
  [Symbol.asyncIterator](): NodeJS.AsyncIterator<Out>;
}

export function stageStream<In, Out>(
  run: (items: AsyncIterable<In>, tally: Tally) => AsyncIterable<Out> | Iterable<Out>,
): Stage<Out> {
  const tally = new Tally();
  const stream = Duplex.from(async function* (items: AsyncIterable<In>) {
    yield* run(items, tally);
  });
  return Object.assign(stream, { tally });
}

export function originStream<Out>(run: (tally: Tally) => AsyncIterable<Out>): Origin<Out> {
  const tally = new Tally();
  return Object.assign(Readable.from(run(tally)), { tally });
}
