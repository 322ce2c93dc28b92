import { statSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { codeOf, messageOf } from "../../common/errors.js";
import { FileError } from "../../io/files/errors.js";
import { mapInParallel } from "../../io/parallel/highland.js";
import { threadsOf } from "../../io/parallel/threads.js";
import { BYTES_PER_MEGABYTE } from "../../io/spill/spill-file.js";
import { sum } from "../../numerics/statistics.js";
import { NO_SAMPLES } from "../../report/waters.js";
import { NO_GAUGE } from "../gauges.js";
import { namedFiles } from "../pipeline-file.js";
import type { Setup } from "../setup.js";
import { WATER_WORKER } from "../workers.js";
import { failureOf, gaugeOfWater, type Outcome, solveWater, type WaterTask } from "./one-water.js";
import { oneByOne, type Split, type StreamRange } from "./split.js";
import type { WaterBody } from "./water-bodies.js";

/** Each thread loads the code and the reference anew, which a single water body does not repay. */
const LEAST_WATERS_PER_THREAD = 2;

/** How many water bodies are under way for each thread, so that none runs dry while results are written. */
const WATERS_IN_HAND = 3;

export interface SplitSamples {
  split: Split;
  read(range: StreamRange): Uint8Array;
  inputWarnings: string[];
}

/**
 * Hands `keep` the outcome of every water body, in any order. An outcome depends on its own samples alone, so the
 * number of threads cannot change a bit of it.
 */
export async function solveWaters(
  setup: Setup,
  { split, read, inputWarnings }: SplitSamples,
  keep: (water: WaterBody, outcome: Outcome) => Promise<void>,
): Promise<void> {
  const { options } = setup;
  const taskOf = (water: WaterBody, streams: Iterable<Uint8Array>): WaterTask => ({
    water,
    streams,
    gauge: gaugeOfWater(setup, water.name),
    inputWarnings,
  });
  const sampled = split.filter(({ ranges }) => ranges.length > 0);
  for (const { water, ranges } of split)
    if (ranges.length === 0) await keep(water, { failure: water.fault ?? NO_SAMPLES });

  // A thread is sent a water body's samples whole. A large one stays here, and has the threads for its grid.
  const small = sampled.filter(
    ({ ranges }) => sum(ranges.map(({ length }) => length)) <= (options.memory * BYTES_PER_MEGABYTE) / 8,
  );
  const threads = Math.min(threadsOf(options), Math.floor(small.length / LEAST_WATERS_PER_THREAD));
  const forThreads = new Set(threads > 1 && canBeReadAgain(setup) ? small : []);
  for (const { water, ranges } of sampled.filter((item) => !forThreads.has(item))) {
    function* bytes(): Generator<Uint8Array> {
      for (const range of ranges) yield read(range);
    }
    await keep(water, await solveWater(setup, taskOf(water, { [Symbol.iterator]: bytes })));
  }
  if (forThreads.size === 0) return;

  const { Piscina } = await import("piscina");
  const pool = new Piscina<WaterTask, Outcome>({
    filename: fileURLToPath(WATER_WORKER),
    // A task brings its own gauge, so that no thread reads the table again.
    workerData: { ...options, ...NO_GAUGE },
    minThreads: threads,
    maxThreads: threads,
    resourceLimits: { maxYoungGenerationSizeMb: 16 },
  });
  const underWay: Promise<void>[] = [];
  function solve({ water, ranges }: Split[number]): Promise<void> {
    const outcome = pool.run(taskOf(water, ranges.map(read))).catch(failureInThread);
    const kept = outcome.then((made) => keep(water, made));
    underWay.push(kept);
    return kept;
  }
  try {
    for await (const _ of mapInParallel(oneByOne(forThreads), WATERS_IN_HAND * threads, solve));
  } finally {
    await pool.destroy();
    // After a failure, the caller clears away what was written, so nothing may still be writing.
    await Promise.allSettled(underWay);
  }
}

/** Apart from running out of memory, a thread fails only if the machine does. Its error loses its class on the way here. */
function failureInThread(error: unknown): Outcome {
  if (codeOf(error) === "ERR_WORKER_OUT_OF_MEMORY") return failureOf(error);
  throw new FileError(messageOf(error));
}

/** Each thread opens the reference and the mask for itself, which it cannot do with a pipe. */
function canBeReadAgain({ options }: Setup): boolean {
  return namedFiles({ ...options, waters: undefined, gauge: undefined }).every((path) =>
    statSync(path, { throwIfNoEntry: false })?.isFile(),
  );
}
