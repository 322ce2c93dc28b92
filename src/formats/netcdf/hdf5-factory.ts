// The command's bundle leaves this file out, since only an ES module can resolve h5wasm.
import type { Module } from "h5wasm/node";

/** A new copy of the library. The package's own entry point holds a single one for good, so its factory is called directly. */
export async function newLibrary(): Promise<typeof Module> {
  const factory: { default(settings: object): Promise<typeof Module> } = await import(
    new URL("hdf5_util.js", import.meta.resolve("h5wasm/node")).href
  );
  const silent = (): void => {};
  return factory.default({ noInitialRun: true, print: silent, printErr: silent });
}
