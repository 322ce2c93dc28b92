import { readFileSync } from "node:fs";

/** What package.json says of this release. */
export function release(): { version: string; description: string } {
  return JSON.parse(readFileSync(new URL("../../package.json", import.meta.url), "utf8"));
}
