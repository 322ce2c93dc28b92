import { setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";

/**
 * Collects garbage as the command's last act. Node hangs at exit if one of its compiler threads is then waiting for a
 * collection (nodejs/node#54918), which is likely when a small heap lies beside much WebAssembly memory. Collecting
 * first leaves those threads the room to finish.
 */
export function prepareExit(): void {
  setFlagsFromString("--expose-gc");
  runInNewContext("globalThis.gc?.()");
}
