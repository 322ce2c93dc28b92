import { Readable } from "node:stream";
import { UsageError } from "../common/errors.js";
import type { Source } from "../formats/decoding/source.js";
import { unpacked } from "../io/archives/unpack.js";
import { openBytes } from "../io/files/inputs.js";
import { openInputs } from "../store/sources.js";

export type Bytes = AsyncIterable<Uint8Array | string>;

/** What the library reads: a path, several paths, or a stream of bytes. */
export type Input = string | string[] | Bytes;

export function needed<Value>(value: Value | undefined, name: string): Value {
  if (value === undefined) throw new UsageError(`${name} is required`);
  return value;
}

export async function pathsOrSource(input: Input): Promise<string[] | Source> {
  if (typeof input === "string" || Array.isArray(input))
    return needed(input.length > 0 ? [input].flat() : undefined, "an input path");
  if (Symbol.asyncIterator in Object(input)) return openBytes("input", input);
  throw new UsageError("the input must be a path, an array of paths or a stream of bytes");
}

export function sourcesOf(input: Input): AsyncGenerator<Source> {
  if ((typeof input === "string" || Array.isArray(input)) && input.length > 0) return openInputs([input].flat());
  async function* sources(): AsyncGenerator<Source> {
    yield* unpacked((await pathsOrSource(input)) as Source);
  }
  return sources();
}

/** Closes a stream of bytes after `work`, also if that fails before it has read any. */
export async function closingInput<Result>(input: Input, work: () => Promise<Result>): Promise<Result> {
  // A stream may fail before it is first read. Reading it then gives the error.
  const stream = input instanceof Readable ? input.on("error", () => {}) : undefined;
  try {
    return await work();
  } finally {
    stream?.destroy();
  }
}

/** The options without those that are undefined, so that they do not override a pipeline file's. */
export function givenOnly(options: object): Record<string, unknown> {
  return Object.fromEntries(Object.entries(options).filter(([, value]) => value !== undefined));
}
