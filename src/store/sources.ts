import { mapEach } from "../common/iterate.js";
import { encodePassStream } from "../formats/protobuf/passes.js";
import type { Source } from "../formats/source.js";
import { type Input, listInputs, openFile } from "../io/inputs.js";
import { Store } from "./store.js";

/** Opens the files and stores under `paths` one at a time, and closes each when the next is asked for. */
export async function* openInputs(paths: readonly string[]): AsyncGenerator<Source> {
  yield* openListed(await listInputs(paths));
}

export async function* openListed(inputs: Input[]): AsyncGenerator<Source> {
  for (const input of inputs) yield* input.isStore ? storeSource(input) : fileSource(input);
}

/** A store reads as a stream of its passes, so every command takes one. */
async function* storeSource({ path }: Input): AsyncGenerator<Source> {
  const store = Store.open(path);
  try {
    const passes = mapEach(store.inTimeOrder(), (pass) => store.read(pass));
    yield { name: path, isStore: true, chunks: encodePassStream(passes) };
  } finally {
    store.close();
  }
}

async function* fileSource({ path, foundInFolder }: Input): AsyncGenerator<Source> {
  const source = await openFile(path);
  try {
    yield { ...source, foundInFolder };
  } finally {
    await source.chunks[Symbol.asyncIterator]().return?.();
  }
}
