// Only the store has a version 2, which it takes once it holds parallel beams.
import { cpSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { readFiles, verifyStore } from "../../src/index.js";
import { scratchFolder } from "../support/scratch.js";

test("a version 2 store verifies, and gives each beam back as a pass", async () => {
  const store = join(scratchFolder(), "store");
  cpSync(join(import.meta.dirname, "../fixtures/version-2/store"), store, { recursive: true });
  expect(verifyStore(store)).toMatchObject({ version: 2, passes: 4 });
  const passes = await readFiles(store).toArray();
  expect(passes.map(({ cycle, beam, heightMetres }) => `${cycle} ${beam} ${heightMetres[4]}`).sort()).toEqual([
    "1 gt1l 30.54",
    "1 gt2l 30.54",
    "2 gt1l 31.04",
    "2 gt2l 31.04",
  ]);
});
