import { readFileSync } from "node:fs";
import { DataError } from "../common/errors.js";

export interface Memory {
  buffer: ArrayBuffer;
  grow(pages: number): number;
}

// Node has this global, but TypeScript declares it only for browsers.
declare const WebAssembly: {
  Memory: new (size: { initial: number }) => Memory;
  Module: new (bytes: Uint8Array) => object;
  Instance: new (module: object, imports: object) => { exports: object };
};

/** WebAssembly memory grows in pages of this size. */
export const PAGE_BYTES = 65_536;

/** Starts a module that was built from assembly/, with zeroed memory of its own. */
export function instantiate<Functions>(base64: string): Functions & { memory: Memory } {
  const instance = tryInstantiate<Functions>(base64, PAGE_BYTES);
  if (instance) return instance;
  throw new DataError(
    "WebAssembly was refused the 10 GB of addresses that it reserves; raise ulimit -v, " +
      "or set NODE_OPTIONS=--disable-wasm-trap-handler and use one thread",
  );
}

/**
 * Starts a module whose work can also be done in JavaScript. Each module reserves 10 GB of addresses, so under
 * `ulimit -v` this returns undefined, and leaves the addresses to the Cholesky kernel, which has no substitute.
 */
export function instantiateIfAllowed<Functions>(
  base64: string,
  bytes: number,
): (Functions & { memory: Memory }) | undefined {
  return addressesAreLimited() ? undefined : tryInstantiate(base64, bytes);
}

function tryInstantiate<Functions>(base64: string, bytes: number): (Functions & { memory: Memory }) | undefined {
  try {
    const memory = new WebAssembly.Memory({ initial: Math.ceil(bytes / PAGE_BYTES) });
    const module = new WebAssembly.Module(Buffer.from(base64, "base64"));
    return { ...(new WebAssembly.Instance(module, { env: { memory } }).exports as Functions), memory };
  } catch (error) {
    if (error instanceof RangeError) return undefined;
    throw error;
  }
}

function addressesAreLimited(): boolean {
  try {
    return /^Max address space +\d/m.test(readFileSync("/proc/self/limits", "latin1"));
  } catch {
    return false;
  }
}
