// Every test of the command also checks the advice that it provokes: see support/command.ts. These check all the rest.
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { Command } from "commander";
import { expect, test } from "vitest";
import { COMMANDS } from "../../src/cli/command-list.js";
import { untrueAdvice } from "../support/advice.js";
import { CHECKOUT, workspace } from "../support/command.js";

test("every option that the source names exists, and on the command that it is named with", async () => {
  const options = new Map();
  for (const [name, { load }] of Object.entries(COMMANDS)) {
    const command = new Command(name);
    (await load()).default(command);
    options.set(name, ["--help", ...command.options.map(({ long }) => long)]);
  }
  const all = [...options.values()].flat();
  const files = readdirSync(join(CHECKOUT, "src"), { recursive: true }).filter((name) => name.endsWith(".ts"));
  const named = new RegExp(
    `(?:altistream (${[...options.keys()].join("|")})(?: with)?)?[ "\`(](--[a-z][a-z-]*[a-z])(?![a-z-])`,
    "g",
  );
  const mentions = files.flatMap((file) => [...readFileSync(join(CHECKOUT, "src", file), "utf8").matchAll(named)]);
  expect(mentions.length).toBeGreaterThan(200);
  const untrue = mentions.filter(([, command, option]) => !(options.get(command) ?? all).includes(option));
  // These two are Node's own.
  expect(untrue.map(([text]) => text).filter((text) => !/--(expose-gc|heap-growing-percent)/.test(text))).toEqual([]);
});

test("advice for another command's option is noticed", async () => {
  const stderr = "altistream adjust: give --polygon, or --tilt\nwarning: try altistream run --waters, or --spacing";
  expect(await untrueAdvice("altistream adjust", stderr)).toEqual([expect.stringMatching(/^--polygon in/)]);
});

test("bounds that look swapped get a warning, and a region across 180° gets none", async () => {
  const { tryCall } = workspace();
  const stderrOf = async (region) =>
    (await tryCall(`altistream reference --reference none --region ${region} --spacing 4 --out grids`)).stderr;
  expect(await stderrOf("40/28/40/48")).toMatch(/348° wide.*look swapped/);
  expect(await stderrOf("170/-170/40/48")).not.toMatch(/swapped/);
});
