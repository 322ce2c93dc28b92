import { expect, test } from "vitest";
import { pipelineOptions } from "../../src/chain/options.js";
import { COMMANDS } from "../../src/cli/command-list.js";
import { kebabCase } from "../../src/stages/options/schema.js";
import { workspace } from "../support/command.js";
import { examplesIn, flagsIn, helpOf } from "../support/help.js";

const NAMES = Object.keys(COMMANDS);

test.each(NAMES)("%s --help describes every option", async (name) => {
  const help = await helpOf(`${name} --help`);
  expect(help).toMatch(new RegExp(`^Usage: altistream ${name} [^]*--quiet`));
  expect(help).not.toMatch(/undefined|\[object/);
});

test.each(NAMES)("%s -h fits two screens, with examples and a true count of what it leaves out", async (name) => {
  const [brief, whole] = [await helpOf(`${name} -h`), await helpOf(`${name} --help`)];
  expect(brief.split("\n").length).toBeLessThanOrEqual(50);
  expect(brief.split("\n").filter((line) => line.length > 80)).toEqual([]);
  expect(examplesIn(brief).match(new RegExp(`altistream ${name} `, "g")).length).toBeGreaterThan(0);
  expect(flagsIn(brief).length + Number(/lists (\d+) more/.exec(brief)?.[1] ?? 0)).toBe(flagsIn(whole).length);
  expect(brief.match(/\(required\)/g)).toEqual(whole.match(/\(required\)/g));
});

test("run --help has every option under a purpose, with the outline and the region first", async () => {
  const help = await helpOf("run --help");
  expect(flagsIn(help).slice(0, 2)).toEqual(["--polygon", "--region"]);
  expect(flagsIn(help)).toEqual(
    expect.arrayContaining(Object.keys(pipelineOptions.shape).map((key) => `--${kebabCase(key)}`)),
  );
  expect(help).not.toMatch(/^Options:/m);
  expect(help).toMatch(/water levels/);
});

test("the built command lists every command, and gives both kinds of help on stdout", async () => {
  const { attempt } = workspace();
  const { stdout } = await attempt("altistream --help");
  for (const name of NAMES) expect(stdout).toMatch(new RegExp(`^  ${name.split(" ")[0]} `, "m"));
  for (const [line, same] of [["plot contour -h"], ["run --help"], ["help run", "run --help"]])
    expect(await attempt(`altistream ${line}`)).toMatchObject({
      code: 0,
      stderr: "",
      stdout: await helpOf(same ?? line),
    });
});
