import { existsSync } from "node:fs";
import { expect, test, vi } from "vitest";
import { expectRefusal, workspace } from "../support/command.js";

const { call, tryCall, shell, attempt, start, path, read, write, files, leftovers } = workspace();
await call(`altistream simulate --passes 12 --to geodyn --out sea.vbs
  altistream simulate --passes 300 --out long.pb`);

test.each([
  ["rnu", /unknown command 'rnu'/],
  ["read sea.vbs --regoin 1/2/3/4", /unknown option '--regoin'/],
  ["run sea.vbs", /--out is required/],
  ["run sea.vbs --out -", /--out "-": expected a folder/],
  ["read sea.vbs --out --quiet", /--out needs its FILE before --quiet/],
  ["read sea.vbs --out never.csv.gz", /not compressed/],
  ["run sea.vbs --out never --region 26/42/48/40", /--region "26\/42\/48\/40": south must be below north/],
  ["run sea.vbs --out never --region 0/90/0/80 --spacing 0.001", /use a wider spacing/],
  ["simulate --truth never --form vbs", /--form goes with --to geodyn/],
])("altistream %s is bad usage", async (words, message) => {
  expectRefusal(await tryCall(`altistream ${words}`), 2, message);
  expect(existsSync(path("never"))).toBe(false);
});

test.each([
  ["altistream read none.vbs", /none.vbs: no such file/],
  ["altistream adjust long.pb", /long.pb: header: the stream holds "passes"/],
  ["altistream run sea.vbs --region 0/10/0/10 --out never", /sea.vbs: no samples are left \(outside the region/],
  ["altistream run sea.vbs --out sea.vbs/result", /sea.vbs is a file/],
])("%s is bad data", async (script, message) => {
  expectRefusal(await tryCall(script), 1, message);
});

test.concurrent.each([
  ["altistream edit < /dev/null", /stdin: is empty/],
  ["altistream read <(head -c 5000 sea.vbs)", /record \d+|byte \d+/],
  ["altistream read <(gzip < sea.vbs | head -c 5000)", /gzip data is cut/],
])("%s is a stream that ends too soon", async (script, message) => {
  expectRefusal(await attempt(script), 1, message);
});

test.concurrent.each(["simulate --passes 1000000", "read long.pb --to csv", "caps long.pb --region 26/43/40/48"])(
  "altistream %s ends well and silently when its reader goes",
  async (words) => {
    expect(await attempt(`altistream ${words} | head -c 1 > /dev/null`)).toMatchObject({ code: 0, stderr: "" });
  },
);

test.concurrent.each([
  ["read", /^altistream read: the output is binary.*--to csv/],
  ["read --out -", /binary/],
  ["cross", /binary/],
])("altistream %s writes no binary to a terminal", async (words, message) => {
  write("terminal.cjs", 'require("node:tty").isatty = (descriptor) => descriptor === 1;');
  const result = await attempt(`NODE_OPTIONS=--require=./terminal.cjs altistream ${words} sea.vbs`);
  expectRefusal(result, 2, message);
  expect(result.stdout).toBe("");
});

test("--out /dev/stdout adds to a file that the shell appends to", async () => {
  write("log", "earlier\n");
  await shell(
    "altistream fit sea.vbs --to csv --out /dev/stdout >> log; altistream fit sea.vbs --to csv --out /dev/fd/3 3>> log",
  );
  expect(String(read("log"))).toMatch(/^earlier\nmission,.+\nmission,/s);
});

test("a stage whose writer is killed fails, and writes nothing", async () => {
  const result = await attempt(`exec 3>&2 2>/dev/null
    sh -c 'echo $$ > writer; exec altistream simulate --passes 1000000' |
      (head -c 300000; kill -KILL "$(cat writer)"; cat) |
      altistream edit --out never 2>&3`);
  expectRefusal(result, 1, /^altistream edit: stdin: /);
  expect(existsSync(path("never"))).toBe(false);
});

test.each([
  ["bad data", "altistream run <(head -c 200000 long.pb) --out kept", /message \d+/],
  ["bad data late in a stream", "altistream edit <(head -c 700000 long.pb) --out kept/geoid.nc", /message \d+/],
  [
    "a full disk under a folder",
    "ulimit -f 8; altistream run sea.vbs --spacing 1 --threads 1 --out kept",
    /kept: .*size limit/,
  ],
  ["a full disk under a file", "ulimit -f 8; altistream read sea.vbs --out kept/geoid.nc", /geoid.nc: .*size limit/],
  ["a full TMPDIR", "ulimit -f 8; altistream run long.pb --memory 0.01 --out kept", /TMPDIR.*size limit/],
])("after %s, earlier results are untouched and no temporary file is left", async (_, script, message) => {
  write("kept/geoid.nc", "earlier");
  expectRefusal(await attempt(script), 1, message);
  expect(files("kept")).toEqual({ "geoid.nc": "earlier" });
  expect(leftovers()).toEqual([]);
});

test("a disk that fills during the last write to stdout is an error", async () => {
  expectRefusal(await attempt("ulimit -f 1; altistream covariance fit sea.vbs > cut.csv"), 1, /stdout: .*size limit/);
});

test.runIf(existsSync("/dev/full")).each(["> /dev/full", "--out /dev/full"])("%s is a full disk", async (target) => {
  expectRefusal(await attempt(`altistream read sea.vbs ${target}`), 1, /the disk is full/);
});

test.each(["SIGINT", "SIGTERM"])("%s leaves the earlier file and no temporary one", async (signal) => {
  write("kept/geoid.nc", "earlier");
  const { child, done } = start("exec altistream edit --out kept/geoid.nc");
  child.stdin.write(read("long.pb").subarray(0, 500_000));
  await vi.waitFor(() => expect(leftovers()).toHaveLength(1), { timeout: 60_000 });
  child.kill(signal);
  expect(await done).toMatchObject({ signal, stderr: "" });
  expect(files("kept")).toEqual({ "geoid.nc": "earlier" });
});
