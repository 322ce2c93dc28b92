import { expect, it } from "vitest";
import { Tally } from "../../src/common/tally.js";
import { Random } from "../../src/numerics/random.js";
import { editPasses } from "../../src/stages/edit/edit.js";
import { editOptions } from "../../src/stages/edit/options.js";
import { collect, crossingPasses, streamOf } from "../support/passes.js";

const geoidAt = (_longitude, latitude) => 30 + (latitude - 43.5);

async function warningsOf(heightOf, reference = { name: "the model", geoidAt }) {
  const [random, tally] = [new Random(1), new Tally()];
  const height = (longitude, latitude) => heightOf(reference.geoidAt(longitude, latitude), random.normal());
  const passes = crossingPasses({ fields: () => ({ height, sigma: Number.NaN }) });
  await collect(editPasses(streamOf(passes), editOptions.parse({}), reference, tally));
  return tally.warnings.filter((warning) => warning.includes("height["));
}

it.each([
  [100, "cm"],
  [1000, "mm"],
])("refuses heights that are %i times the reference, and suggests %s", async (scale, unit) => {
  const edited = warningsOf((geoid, noise) => scale * (geoid + 0.4 + 0.1 * noise));
  await expect(edited).rejects.toThrow(`--columns 'height[${unit}]=NAME'`);
});

it("only warns where the reference is too flat to prove it", async () => {
  const flat = { name: "the model", geoidAt: () => 30 };
  expect(await warningsOf((geoid, noise) => 100 * (geoid + 0.3 * noise), flat)).toHaveLength(1);
});

it.each([
  ["a lake", 0.05],
  ["rough land", 40],
])("says nothing of %s that is a hundred times as high as the geoid", async (_, roughness) => {
  expect(await warningsOf((geoid, noise) => geoid + 2970 + roughness * noise)).toEqual([]);
});
