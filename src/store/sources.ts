import { mapEach } from "../common/iterate.js";
import { encodePassStream } from "../formats/protobuf/passes.js";
import type { Source } from "../formats/source.js";
import { archiveLimits, passedOverSource, unpacked } from "../io/archives.js";
import { fileSize, type Input, listInputs, openFile } from "../io/inputs.js";
import { Store } from "./store.js";

/** Opens the files and stores under `paths` one at a time, and closes each when the next is asked for. */
export async function* openInputs(paths: readonly string[]): AsyncGenerator<Source> {
  yield* openListed(await listInputs(paths));
}

export async function* openListed(inputs: Input[]): AsyncGenerator<Source> {
  for (const input of inputs) yield* openInput(input);
}

/** The sources of one input: a store, a file, or the members of an archive. It needs nothing of the other inputs. */
export async function* openInput(input: Input): AsyncGenerator<Source> {
  const { path, foundInFolder, isStore, passedOver } = input;
  if (passedOver) yield passedOverSource(path, passedOver);
  else if (isStore) yield* storeSource(input);
  else yield* unpacked({ ...(await openFile(path)), foundInFolder }, archiveLimits(fileSize(path)));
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
