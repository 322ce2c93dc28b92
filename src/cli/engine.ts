import { setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";

/** These commands hold a whole adjustment in memory. */
const COMMANDS_WITH_LARGE_HEAPS = ["run", "adjust", "task"];

/**
 * On a machine with much memory, V8 lets the heap grow to four times its live data before it collects. Allowing 30%
 * keeps `run` on 14,200 passes within its target of 600 MB: it takes 553 MB with this limit, and 639 MB without.
 */
export function limitHeapGrowth(command: string): void {
  if (COMMANDS_WITH_LARGE_HEAPS.includes(command)) setFlagsFromString("--heap-growing-percent=30");
}

/**
 * Collects garbage as the command's last act. Node hangs at exit if one of its compiler threads is then waiting for a
 * collection (nodejs/node#54918), which is likely when a small heap lies beside much WebAssembly memory. Collecting
 * first leaves those threads the room to finish.
 */
export function prepareExit(): void {
  setFlagsFromString("--expose-gc");
  runInNewContext("globalThis.gc?.()");
}
