import { ScratchFile } from "./scratch.js";
import { BYTES_PER_MEGABYTE } from "./spill-file.js";

const BATCH_CHARACTERS = 1 << 18;

/** What a string costs beyond its characters. */
const LINE_BYTES = 48;

/**
 * Sorts batches of ASCII lines as `LC_ALL=C sort` does. Past the budget, sorted runs go to disk and are merged.
 * Half of the budget holds lines, since those of the run before stay in memory until they are collected.
 */
export async function* sortLines(batches: AsyncIterable<string[]>, memoryMegabytes: number): AsyncGenerator<string[]> {
  const scratch = new ScratchFile();
  const runs: Iterator<string>[] = [];
  let lines: string[] = [];
  let heldBytes = 0;
  try {
    for await (const batch of batches) {
      for (const line of batch) {
        lines.push(line);
        heldBytes += line.length + LINE_BYTES;
      }
      if (heldBytes < (memoryMegabytes * BYTES_PER_MEGABYTE) / 2) continue;
      runs.push(spill(lines.sort(), scratch));
      [lines, heldBytes] = [[], 0];
    }
    yield* batchLines(merge([...runs, lines.sort().values()]), BATCH_CHARACTERS);
  } finally {
    scratch.close();
  }
}

function* batchLines(lines: Iterable<string>, mostCharacters: number): Generator<string[]> {
  let batch: string[] = [];
  let characters = 0;
  for (const line of lines) {
    batch.push(line);
    characters += line.length + 1;
    if (characters < mostCharacters) continue;
    yield batch;
    [batch, characters] = [[], 0];
  }
  if (batch.length > 0) yield batch;
}

/** Writes a run, and gives a reader of it that holds one small page at a time. */
function spill(sorted: string[], scratch: ScratchFile): Iterator<string> {
  const edges = [scratch.size];
  for (const page of batchLines(sorted, BATCH_CHARACTERS / 4)) {
    scratch.append(Buffer.from(page.join("\n")));
    edges.push(scratch.size);
  }
  return readRun(scratch, edges);
}

function* readRun(scratch: ScratchFile, edges: number[]): Generator<string> {
  for (let page = 0; page + 1 < edges.length; page++) {
    yield* scratch
      .read(edges[page], edges[page + 1] - edges[page])
      .toString()
      .split("\n");
  }
}

/** A tree of two-way merges. */
function merge(runs: Iterator<string>[]): IterableIterator<string> {
  const half = runs.length >> 1;
  return runs.length <= 2
    ? mergeTwo(runs[0], runs[1] ?? [].values())
    : mergeTwo(merge(runs.slice(0, half)), merge(runs.slice(half)));
}

function* mergeTwo(first: Iterator<string>, second: Iterator<string>): Generator<string> {
  let [one, other] = [first.next(), second.next()];
  while (!one.done || !other.done) {
    if (other.done || (!one.done && one.value <= other.value)) {
      yield one.value;
      one = first.next();
    } else {
      yield other.value;
      other = second.next();
    }
  }
}
