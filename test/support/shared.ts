import { execFileSync } from "node:child_process";
import { existsSync } from "node:fs";
import { join, resolve } from "node:path";

const sharedFolder = process.env.ALTISTREAM_SHARED ?? resolve(import.meta.dirname, "../../../shared");

/** The path of a known-answer file. A missing one fails the test: it is never skipped. */
export function shared(path) {
  const full = join(sharedFolder, path);
  if (!existsSync(full)) throw new Error(`${full} is missing; the peer suite needs it`);
  return full;
}

/** Runs a peer program and gives its output. A missing or failing peer fails the test. */
export function peer(program, args, options = {}) {
  return execFileSync(program, args, { encoding: "utf8", maxBuffer: 1 << 28, ...options });
}

/** Debian's Python, which has Debian's numpy, scipy and netCDF4. */
export function python(args, options = {}) {
  return peer("/usr/bin/python3", args, options);
}
