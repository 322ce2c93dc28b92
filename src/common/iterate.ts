export async function* mapEach<In, Out>(
  items: AsyncIterable<In> | Iterable<In>,
  map: (item: In) => Out,
): AsyncGenerator<Out> {
  for await (const item of items) yield map(item);
}

/** The same items, each shown to `look` on its way. */
export function watch<Item>(items: AsyncIterable<Item>, look: (item: Item) => void): AsyncGenerator<Item> {
  return mapEach(items, (item) => {
    look(item);
    return item;
  });
}
