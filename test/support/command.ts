import { spawn } from "node:child_process";
import { mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { delimiter, join, resolve } from "node:path";
import { text } from "node:stream/consumers";
import { expect } from "vitest";
import { untrueAdvice } from "./advice.js";
import { runInProcess } from "./in-process.js";
import { writtenGrid } from "./netcdf.js";
import { scratchFolder } from "./scratch.js";

export const CHECKOUT = resolve(import.meta.dirname, "../..");
const COMMAND = join(CHECKOUT, "dist/cli/main.js");

/** An empty folder, and a shell in it that has the built `altistream` on its PATH and a TMPDIR of its own. */
export function workspace() {
  const [folder, bin, temporary] = [scratchFolder(), scratchFolder(), scratchFolder()];
  symlinkSync(COMMAND, join(bin, "altistream"));
  const env = { ...process.env, PATH: bin + delimiter + process.env.PATH, TMPDIR: temporary, CHECKOUT };
  // Node reads these certificates at every start, and the command opens no connection.
  delete env.NODE_EXTRA_CA_CERTS;
  const path = (name) => resolve(folder, name);

  /** Starts a script, with its stdin open. `done` gives how it ended. */
  function start(script) {
    const child = spawn("bash", ["--norc", "-eo", "pipefail", "-c", script], { cwd: folder, env });
    child.stdin.on("error", () => {});
    const closed = new Promise((settle) => child.on("close", (code, signal) => settle({ code, signal })));
    const done = Promise.all([closed, text(child.stdout), text(child.stderr)]);
    return { child, done: done.then(([end, stdout, stderr]) => ({ ...end, stdout, stderr })) };
  }

  /** Runs a script to its end. */
  async function attempt(script) {
    const { child, done } = start(script);
    child.stdin.end();
    return withTrueAdvice(script, await done);
  }

  /** As `attempt`, but within this process, so one at a time. It serves every test that is not about processes. */
  async function tryCall(script) {
    return withTrueAdvice(script, await runInProcess(script, { folder, temporary }));
  }

  return {
    path,
    start,
    attempt,
    tryCall,
    /** Runs a script that must succeed, and gives its stdout. */
    shell: async (script) => stdoutOfSuccess(script, await attempt(script)),
    /** As `shell`, but within this process. */
    call: async (script) => stdoutOfSuccess(script, await tryCall(script)),
    read: (name) => readFileSync(path(name)),
    write(name, content) {
      mkdirSync(join(path(name), ".."), { recursive: true });
      writeFileSync(path(name), content);
    },
    /** Every file of a folder, by name. */
    files: (name) =>
      Object.fromEntries(readdirSync(path(name)).map((file) => [file, readFileSync(path(join(name, file)), "latin1")])),
    grid: (name) => writtenGrid(readFileSync(path(name))),
    /** Hidden files in the folder, and anything in TMPDIR. */
    leftovers: () => [
      ...readdirSync(folder, { recursive: true }).filter((name) => /(^|\/)\./.test(name)),
      ...readdirSync(temporary),
    ],
  };
}

/** Whatever a script prints, the options that its messages name must exist. */
async function withTrueAdvice(script, end) {
  expect(await untrueAdvice(script, end.stderr)).toEqual([]);
  return end;
}

function stdoutOfSuccess(script, { code, stdout, stderr }) {
  expect(code, `${script}\n${stdout.slice(0, 2000)}${stderr}`).toBe(0);
  return stdout;
}

/** A refusal: this exit code, and one or two lines from altistream with no trace. */
export function expectRefusal({ code, stderr }, exitCode, message) {
  expect(stderr).toMatch(message);
  expect(stderr).toMatch(/^altistream[^\n]*\n([^\n]+\n)?$/);
  expect(stderr).not.toMatch(/internal error|^\s+at /m);
  expect(code).toBe(exitCode);
}

/** The largest difference in values and errors. NaN, which fails any comparison, if the masks differ. */
export function largestDifference(first, second) {
  expect(first.layout).toEqual(second.layout);
  expect(first.values.some(Number.isFinite)).toBe(true);
  const others = [...second.values, ...second.errors];
  return [...first.values, ...first.errors].reduce(
    (largest, value, node) => Math.max(largest, Object.is(value, others[node]) ? 0 : Math.abs(value - others[node])),
    0,
  );
}
