export async function* mapEach<In, Out>(
  items: AsyncIterable<In> | Iterable<In>,
  map: (item: In) => Out,
): AsyncGenerator<Out> {
  for await (const item of items) yield map(item);
}
