/* Shares the files of an input among threads. The portions keep the order of the files, so threads change no result. */

import { fileURLToPath } from "node:url";
import { deserialize } from "node:v8";
import { heldFile } from "../../common/held-file.js";
import { builtFile } from "../../common/release.js";
import type { Tally } from "../../common/tally.js";
import type { Source } from "../../formats/decoding/source.js";
import { fileSize, type Input } from "../files/inputs.js";
import { threadsOf } from "../parallel/threads.js";
import { type Portion, PortionReader } from "./portions.js";
import type { ReadOptions } from "./read-options.js";
import type { PackedFile } from "./read-worker.js";
import { openWholeArea } from "./selection.js";

// Workers are built code, also when tests run the source.
const READ_WORKER = builtFile("io/passes/worker-entry.cjs");

/** Work is reckoned in bytes of file, and opening a file costs about as much as reading this many. */
const OPENING_BYTES = 2 ** 20;
const TASK_BYTES = 24 * OPENING_BYTES;

/** About a second's reading. Less does not repay the threads, each of which loads and compiles the code anew. */
const LEAST_BYTES_FOR_THREADS = 600 * OPENING_BYTES;

/** Little of a product is read, however large it is. Any other large file gives more than a thread can hand over. */
const PRODUCT_NAME = /\.(nc4?|h5|zip|tar)(\.gz)?$/i;
const LARGE_BYTES = 8 * 2 ** 20;

/** How many tasks are under way or waiting for each thread. This bounds the memory. */
const TASKS_IN_HAND = 3;

/** Files and stores that can be opened apart from each other. */
export interface Listing {
  list(): Promise<Input[]>;
  open(input: Input): AsyncIterable<Source>;
}

/** Sources, with their listing if they are files; or portions that were read elsewhere. */
export type ReadInput = (AsyncIterable<Source> & { listing?: Listing }) | { portions: AsyncIterable<Portion> };

/** Neighbouring inputs, and their work if a thread can do it. */
interface Task {
  inputs: Input[];
  bytes?: number;
}

export async function* portionsOf(input: ReadInput, options: ReadOptions, tally: Tally): AsyncGenerator<Portion> {
  if ("portions" in input) return yield* input.portions;
  const area = await openWholeArea(options, tally);
  try {
    const [reader, { listing }] = [new PortionReader(options, area.test), input];
    if (!listing) return yield* reader.read(input);
    const inputs = await listing.list();
    let filesRead = 0;
    for await (const packed of worthThreads(inputs, options)
      ? inThreads(inputs, options)
      : inputs.map(() => undefined)) {
      tally.advance(filesRead, inputs.length);
      const file = inputs[filesRead++];
      if (!packed) yield* reader.read(listing.open(file));
      else for (const bytes of packed) yield deserialize(bytes);
    }
    tally.advance(filesRead, inputs.length);
  } finally {
    area.close();
  }
}

function worthThreads(inputs: Input[], options: ReadOptions): boolean {
  if (threadsOf(options) === 1 || inputs.length === 1) return false;
  // Each thread opens these for itself, which it cannot do with a pipe.
  if ([options.polygon, options.mask].some((path) => path && !heldFile(path) && fileSize(path) === undefined))
    return false;
  let total = 0;
  for (const { bytes = 0 } of tasksOf(inputs)) {
    total += bytes;
    if (total >= LEAST_BYTES_FOR_THREADS) return true;
  }
  return false;
}

/** For each input in turn, what a thread made of it, or undefined if it has to be read here. */
async function* inThreads(inputs: Input[], options: ReadOptions): AsyncGenerator<PackedFile> {
  const { Piscina } = await import("piscina");
  const threads = threadsOf(options);
  const pool = new Piscina<Input[], PackedFile[]>({
    filename: fileURLToPath(READ_WORKER),
    workerData: { ...options, area: undefined },
    minThreads: threads,
    maxThreads: threads,
    resourceLimits: { maxYoungGenerationSizeMb: 16 },
  });
  const inHand: (Promise<PackedFile[]> | PackedFile[])[] = [];
  try {
    for (const { inputs: own, bytes } of tasksOf(inputs)) {
      const result = bytes === undefined ? own.map(() => undefined) : pool.run(own);
      // A failure is met when its turn comes.
      Promise.resolve(result).catch(() => {});
      inHand.push(result);
      if (inHand.length >= TASKS_IN_HAND * threads) yield* await inHand.splice(0, 1)[0];
    }
    for (const result of inHand) yield* await result;
  } finally {
    await pool.destroy();
  }
}

function* tasksOf(inputs: Input[]): Generator<Task> {
  let task = { inputs: [] as Input[], bytes: 0 };
  for (const input of inputs) {
    const bytes = workOf(input);
    if (task.inputs.length > 0 && (bytes === undefined || task.bytes >= TASK_BYTES)) {
      yield task;
      task = { inputs: [], bytes: 0 };
    }
    if (bytes === undefined) yield { inputs: [input] };
    else {
      task.inputs.push(input);
      task.bytes += bytes;
    }
  }
  if (task.inputs.length > 0) yield task;
}

/** Undefined for what is not for a thread, such as a store or a pipe. */
function workOf({ path, passedOver }: Input): number | undefined {
  if (passedOver) return 0;
  const size = fileSize(path);
  return size === undefined || (size > LARGE_BYTES && !PRODUCT_NAME.test(path)) ? undefined : OPENING_BYTES + size;
}
