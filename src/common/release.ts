import { readFileSync } from "node:fs";

/** What package.json says of this release. */
export function release(): { version: string; description: string } {
  return JSON.parse(readFileSync(new URL("../../package.json", import.meta.url), "utf8"));
}

/**
 * A file that the build makes, by its path in dist/. This module lies two folders down in src/, in dist/ and in the
 * command's bundle, so the path is the same from each.
 */
export function builtFile(path: string): URL {
  return new URL(`../../dist/${path}`, import.meta.url);
}
