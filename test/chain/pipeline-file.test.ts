import { join } from "node:path";
import { expect, test } from "vitest";
import { runOptions } from "../../src/chain/options.js";
import { encodePipelineFile, loadPipelineFile } from "../../src/chain/pipeline-file.js";
import { UsageError } from "../../src/common/errors.js";
import { CHECKOUT, workspace } from "../support/command.js";

const { path, write } = workspace();
function load(text) {
  write("sea.yaml", text);
  return loadPipelineFile(path("sea.yaml"));
}

test.each([
  ["YAML", "version: 1\nregion: -25/-11/-7/0 # Atlantic\nmax-degree: 90\ntilt: yes\n"],
  ["JSON", '{"region": "-25/-11/-7/0", "maxDegree": 90, "tilt": true}'],
  ["a word processor's text", "\uFEFFRegion:\u00a0“-25/-11/-7/0”\rmax_degree: 090\rtilt: On\r"],
])("%s gives the options", async (_, text) => {
  expect(await load(text)).toEqual({ region: "-25/-11/-7/0", maxDegree: 90, tilt: true });
});

test("a path counts from the file's folder, and a model's name is no path", async () => {
  expect(await load("reference: models/a.gfc")).toEqual({ reference: path("models/a.gfc") });
  expect(await load("reference: none")).toEqual({ reference: "none" });
});

test("written options come back, less those that only tune the machine", async () => {
  const given = { region: "170.1/-170.3/-20/-10", spacing: 1 / 12, tilt: true, cap: 1e-7, reference: path("a: b.gfc") };
  const text = encodePipelineFile(runOptions.parse({ ...given, threads: 3, memory: 1 }));
  expect(runOptions.parse(await load(text))).toEqual(runOptions.parse(given));
});

test.each([
  ["black-sea", "26.5/42.5/40/48"],
  ["caspian", "46/55/36/47.5"],
])("pipelines/%s.yaml is valid", async (name, region) => {
  expect(await loadPipelineFile(join(CHECKOUT, `pipelines/${name}.yaml`))).toEqual({ region, spacing: 0.25 });
});

test.each([
  ["cap: 1\nspaceing: 1", /line 2: "spaceing" is not a key; did you mean spacing/],
  ["max-degree: 9\nmaxDegree: 8", /line 2: maxDegree is given twice/],
  ["spacing: 0,25", /line 1: spacing "0,25"/],
  ["region: [26, 42, 40, 48]", /line 1: region needs one value/],
  ["version: 2", /line 1: version "2", and this release reads version 1/],
  ["cap: 1\n  spacing: 1", /line \d/],
  ["", /expected lines of key: value/],
])("%j is refused with its place", async (text, message) => {
  const error = await load(text).catch((error) => error);
  expect(error).toBeInstanceOf(UsageError);
  expect(error.message).toMatch(message);
});
