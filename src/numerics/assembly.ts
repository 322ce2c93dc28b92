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

export const PAGE_BYTES = 65_536;

/** A module built from assembly/, with zeroed memory of its own. Pages that are never touched cost nothing. */
export function instantiate<Functions>(base64: string, bytes = PAGE_BYTES): Functions & { memory: Memory } {
  const memory = new WebAssembly.Memory({ initial: Math.ceil(bytes / PAGE_BYTES) });
  const { exports } = new WebAssembly.Instance(new WebAssembly.Module(Buffer.from(base64, "base64")), {
    env: { memory },
  });
  return { ...(exports as Functions), memory };
}

/** For work that has a slower way. Each memory reserves 10 GB of addresses, which `ulimit -v` may refuse. */
export function instantiateIfAllowed<Functions>(
  base64: string,
  bytes?: number,
): (Functions & { memory: Memory }) | undefined {
  try {
    return instantiate(base64, bytes);
  } catch (error) {
    if (error instanceof RangeError) return undefined;
    throw error;
  }
}
