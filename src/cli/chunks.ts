import { existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { Script } from "node:vm";

/*
 * Loads the chunks of the bundled command with the bytecode that the build kept of them. Parsing them anew is a fifth
 * of a command's start. This runs only as CommonJS, where scripts/bundle.js puts it.
 */

/** V8 may crash on another build's bytecode, so another Node does not find it, and parses as usual. */
const BYTECODE = `${__dirname}/bytecode/${process.version}-${process.platform}-${process.arch}`;

const loaded = new Map<string, { script: Script; exports: object }>();

/** Stands in for `require`. A chunk is named as `./NAME.js`. */
export function loadChunk(name: string): unknown {
  if (!name.startsWith("./")) return require(name);
  const known = loaded.get(name);
  if (known) return known.exports;
  const [filename, kept] = [__dirname + name.slice(1), bytecodeOf(name)];
  const script = new Script(
    `(function(exports,require,importModule,__filename){${readFileSync(filename, "utf8")}\n})`,
    {
      filename,
      cachedData: existsSync(kept) ? readFileSync(kept) : undefined,
    },
  );
  const exports = {};
  loaded.set(name, { script, exports });
  // A script has no `import()` of its own.
  script.runInThisContext()(exports, loadChunk, (specifier: string) => import(specifier), filename);
  return exports;
}

/** Keeps the bytecode of every function that has run so far. */
export function keepBytecode(): void {
  mkdirSync(BYTECODE, { recursive: true });
  for (const [name, { script }] of loaded) writeFileSync(bytecodeOf(name), script.createCachedData());
}

function bytecodeOf(name: string): string {
  return `${BYTECODE}${name.slice(1)}.bin`;
}
