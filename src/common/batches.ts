/** Items in arrays. Each hand-over between async generators costs as much as decoding a short pass. */
export type Batches<Item> = AsyncIterable<readonly Item[]>;

export async function* unbatched<Item>(batches: Batches<Item>): AsyncGenerator<Item> {
  for await (const batch of batches) for (const item of batch) yield item;
}

export async function* singly<Item>(items: AsyncIterable<Item> | Iterable<Item>): AsyncGenerator<Item[]> {
  for await (const item of items) yield [item];
}

/** The batch that `fill` makes, unless it is empty. If `fill` fails, what it had made by then still comes first. */
export function* filledBy<Item>(fill: (batch: Item[]) => void): Generator<Item[]> {
  const batch: Item[] = [];
  try {
    fill(batch);
  } finally {
    if (batch.length > 0) yield batch;
  }
}
