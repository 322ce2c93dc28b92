import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { expectRefusal, workspace } from "../support/command.js";

const readJson = (name) => JSON.parse(readFileSync(new URL(`../../${name}`, import.meta.url), "utf8"));

/** Runs a script of the checkout under a Node that claims this version and, like 21.7 and 22.1, lacks `zlib.crc32`. */
function attemptAs(version, script, { hasCrc32 = false } = {}) {
  const { attempt, write } = workspace();
  write(
    "pretend.cjs",
    `Object.defineProperty(process.versions, "node", { value: "${version}" });
    ${hasCrc32 ? "" : 'delete require("node:zlib").crc32;'}`,
  );
  return attempt(`node --require ./pretend.cjs "$CHECKOUT"/${script}`);
}

test.each(["18.20.4", "20.18.3", "21.7.3", "22.1.0", "22.11.0", "23.11.0"])(
  "the command refuses Node %s in one line",
  async (version) => {
    const result = await attemptAs(version, "dist/cli/main.js edit missing.pb");
    const { node: range } = readJson("package.json").engines;
    expect(result.stderr).toBe(`altistream: Node ${version} is not supported; install Node ${range}\n`);
    expect(result.code).toBe(1);
  },
);

test("the build refuses an unsupported Node in one line", async () => {
  expectRefusal(await attemptAs("20.15.0", "scripts/build.js"), 1, /Node 20.15.0 is not supported/);
});

test.each(["20.19.0", "22.12.0", "24.0.0", "25.1.0"])("the command accepts Node %s", async (version) => {
  const result = await attemptAs(version, "dist/cli/main.js --version", { hasCrc32: true });
  expect(result).toMatchObject({ code: 0, stdout: `${readJson("package.json").version}\n`, stderr: "" });
});

// The hang that this collection prevents is a race inside Node, which a test cannot bring about at will.
test.each([
  ["ends well", "simulate -q --passes 2 --out sea.pb", 0],
  ["fails", "edit missing.pb", 1],
])("a command that %s asks V8 for a garbage collection, and keeps its exit code", async (_, job, code) => {
  const result = await workspace().attempt(`node --trace-gc "$CHECKOUT/dist/cli/main.js" ${job}`);
  expect(result.code).toBe(code);
  // V8 gives "testing" as the reason for a collection that a script asks for.
  expect(result.stdout).toMatch(/Mark-Compact.*testing/);
});
