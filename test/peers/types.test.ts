import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import * as altistream from "../../src/index.js";
import { workspace } from "../support/command.js";

const CONSUMERS = join(import.meta.dirname, "consumers");

// The programs lie within the package, so its name takes them to the built declarations.
test("a program for release 0.3.0 and one for today's types compile under strict", async () => {
  expect(await workspace().shell(`"$CHECKOUT/node_modules/.bin/tsc" -p "${CONSUMERS}"`)).toBe("");
});

test("those programs use every function of the library", () => {
  const text = ["release-0.3.ts", "current.ts"].map((name) => readFileSync(join(CONSUMERS, name), "utf8")).join();
  expect(Object.keys(altistream).filter((name) => !new RegExp(`\\b${name}\\(`).test(text))).toEqual([]);
});
