import { serialize } from "node:v8";
import { workerData } from "piscina";
import { lazily } from "../../common/lazily.js";
import { Tally } from "../../common/tally.js";
import { openFileInput } from "../archives/unpack.js";
import type { Input } from "../files/inputs.js";
import { PortionReader } from "./portions.js";
import { openWholeArea } from "./selection.js";

/** The serialised portions of one file. Undefined leaves the file to the main thread. */
export type PackedFile = Uint8Array[] | undefined;

const MOST_TASK_BYTES = 16 * 2 ** 20;

/** The main thread has given the area's warnings. Node closes this thread's files when it ends. */
const openReader = lazily(
  async () => new PortionReader(workerData, (await openWholeArea(workerData, new Tally())).test),
);

/** A file that fails, or gives too much to hold, is left. The main thread then streams it, or fails at the right place. */
export default async function readInThread(inputs: Input[]): Promise<PackedFile[]> {
  const reader = await openReader();
  let bytes = 0;
  async function pack(input: Input): Promise<PackedFile> {
    const packed: Uint8Array[] = [];
    for await (const portion of reader.read(openFileInput(input))) {
      packed.push(serialize(portion));
      bytes += packed[packed.length - 1].length;
      if (bytes > MOST_TASK_BYTES) return undefined;
    }
    return packed;
  }
  const files: PackedFile[] = [];
  for (const input of inputs)
    files.push(bytes > MOST_TASK_BYTES ? undefined : await pack(input).catch(() => undefined));
  return files;
}
