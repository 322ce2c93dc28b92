import { getHeapSpaceStatistics, setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";

/** Both halves of the young generation. Stages that hold one pass are no faster with more. */
const NURSERY_BYTES = 8 * 1024 * 1024;
const WATCH_MILLISECONDS = 200;

/** That of Node 22. Later ones size the young generation otherwise, and complain of a flag that they have dropped. */
const LAST_KNOWN_V8 = 12;

/** Keeps V8 from taking memory or time that the command does not need. */
export function tuneEngine(command: string): void {
  // On a machine with much memory, V8 lets garbage grow to four times what is live. That matters where much is live.
  if (["run", "adjust", "task"].includes(command)) setFlagsFromString("--heap-growing-percent=30");
  if (Number.parseInt(process.versions.v8, 10) > LAST_KNOWN_V8) return;
  if (["edit", "fit", "apply"].includes(command)) holdNursery();
  // A nightly ingestion is half compiling. These take a tenth off it, and a long one is no slower.
  if (command === "ingest") setFlagsFromString("--no-turbo-loop-peeling --max-inlined-bytecode-size-cumulative=300");
}

/**
 * Call last. Node hangs at exit if a compiler thread then waits for a garbage collection (nodejs/node#54918), which a
 * small heap beside much WebAssembly memory makes likely. A collection now leaves those threads room to finish.
 */
export function prepareExit(): void {
  setFlagsFromString("--expose-gc");
  runInNewContext("globalThis.gc?.()");
}

/** V8 doubles it now and then in any long job. Its limit is fixed at launch, but its growth can be stopped and started. */
function holdNursery(): void {
  let held = false;
  setInterval(() => {
    const bytes = getHeapSpaceStatistics().find(({ space_name }) => space_name === "new_space")?.space_size ?? 0;
    const isFull = bytes >= NURSERY_BYTES;
    if (held === isFull) return;
    held = isFull;
    setFlagsFromString(`--semi-space-growth-factor=${held ? 1 : 2}`);
  }, WATCH_MILLISECONDS).unref();
}
