import { mapEach } from "../common/iterate.js";
import type { Source } from "../formats/decoding/source.js";
import { encodePassStream } from "../formats/protobuf/passes.js";
import { openFileInput } from "../io/archives/unpack.js";
import { type Input, listInputs } from "../io/files/inputs.js";
import type { Listing } from "../io/passes/read-files.js";
import { passLabel } from "../model/pass.js";
import { Store } from "./store.js";

/** Marks the part of a pass that has no names beside parts that have, so that reading joins it with them. */
const NO_NAME = { column: "", name: "" };

/** Sources that are opened one at a time, each closed when the next is asked for. Reading goes by the listing instead. */
type ListedSources = AsyncGenerator<Source> & { listing: Listing };

/** The files and stores under `paths`. */
export function openInputs(paths: readonly string[]): ListedSources {
  return listedSources(() => listInputs(paths));
}

export function openListed(inputs: Input[]): ListedSources {
  return listedSources(async () => inputs);
}

function listedSources(list: Listing["list"]): ListedSources {
  const open = (input: Input) => (input.isStore ? storeSource(input) : openFileInput(input));
  async function* sources(): AsyncGenerator<Source> {
    for (const input of await list()) yield* open(input);
  }
  return Object.assign(sources(), { listing: { list, open } });
}

/** A store reads as a stream of its passes, so every command takes one. */
async function* storeSource({ path }: Input): AsyncGenerator<Source> {
  const store = Store.open(path);
  try {
    const stored = store.inTimeOrder();
    const namedLabels = new Set(stored.filter(({ water }) => water).map(passLabel));
    const passes = mapEach(stored, (row) => {
      const pass = store.read(row);
      return !pass.water && namedLabels.has(passLabel(pass)) ? { ...pass, water: NO_NAME } : pass;
    });
    yield { name: path, isStore: true, chunks: encodePassStream(passes) };
  } finally {
    store.close();
  }
}
