import { Readable } from "node:stream";
import highland from "highland";

/**
 * Runs items through a highland pipeline. Highland spins on an async generator, and leaves its source open after an
 * error, so the source is a Node stream that is destroyed here whatever happens.
 */
async function* throughHighland<In, Out>(
  items: AsyncIterable<In>,
  build: (stream: Highland.Stream<In>) => Highland.Stream<Out>,
): AsyncGenerator<Out> {
  const source = Readable.from(items, { highWaterMark: 1 });
  // Highland stops listening once its own stream has ended, and a later error must not end the process.
  source.on("error", () => {});
  try {
    yield* build(highland<In>(source)).toNodeStream({ objectMode: true, highWaterMark: 1 }) as AsyncIterable<Out>;
  } finally {
    source.destroy();
  }
}

/** Items in arrays of `size`: a stream of small items spends its time on the hand-overs. */
export function inBatches<Item>(items: AsyncIterable<Item>, size: number): AsyncGenerator<Item[]> {
  return throughHighland(items, (stream) => stream.batch(size));
}

/** Maps with up to `width` items in hand at once. The results keep the order of the items, but a slow one holds up no other. */
export async function* mapInParallel<In, Out>(
  items: AsyncIterable<In>,
  width: number,
  map: (item: In) => Promise<Out>,
): AsyncGenerator<Out> {
  let [started, given] = [0, 0];
  const start = async (item: In): Promise<[number, Out]> => [started++, await map(item)];
  const early = new Map<number, Out>();
  const results = throughHighland(items, (stream) => stream.map((item) => highland(start(item))).mergeWithLimit(width));
  for await (const [place, result] of results) {
    early.set(place, result);
    for (; early.has(given); early.delete(given++)) yield early.get(given) as Out;
  }
}
