import { expect, test } from "vitest";
import { workspace } from "../support/command.js";

test("the command gives the same bytes with its bytecode, with bytecode that V8 refuses, and with none", async () => {
  const { shell } = workspace();
  const sums = await shell(`
    mkdir -p copy/dist && cp -r "$CHECKOUT/dist/cli" copy/dist && rm -r copy/dist/cli/bytecode/$(node --version)-*
    ln -s "$CHECKOUT"/{package.json,node_modules} copy && ln -s "$CHECKOUT/dist/assets" copy/dist
    job="simulate -q --passes 4 --to geodyn"
    altistream $job | cksum
    NODE_OPTIONS=--max-old-space-size=500 altistream $job | cksum
    node copy/dist/cli/main.js $job | cksum`);
  const [first, ...others] = sums.trim().split("\n");
  expect(Number(first.split(" ")[1])).toBeGreaterThan(4 * 108);
  expect(others).toEqual([first, first]);
});

test("V8 takes the bytecode that the build kept", async () => {
  const { shell, write } = workspace();
  write(
    "watch.cjs",
    `const vm = require("node:vm");
    vm.Script = class extends vm.Script {
      constructor(...given) {
        super(...given);
        console.log(this.cachedDataRejected);
      }
    };`,
  );
  const verdicts = await shell(`altistream simulate -q --passes 4 --out sea.pb
    NODE_OPTIONS="--require ./watch.cjs" altistream ingest -q store sea.pb`);
  expect(verdicts.match(/false/g).length).toBeGreaterThan(10);
  expect(verdicts).not.toContain("true");
});

test.each([
  ["ends well", "simulate -q --passes 2 --out sea.pb", 0],
  ["fails", "edit missing.pb", 1],
])("a command that %s collects its garbage last, so that no compiler thread hangs its exit", async (_, job, code) => {
  const result = await workspace().attempt(`node --trace-gc "$CHECKOUT/dist/cli/main.js" ${job}`);
  expect(result.code).toBe(code);
  // V8 gives this as the reason of a collection that a script asks for.
  expect(result.stdout).toMatch(/Mark-Compact.*testing/);
});
