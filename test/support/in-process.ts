// A new process spends most of a small command's time on loading and optimising code. These commands run in the test's.
import { spawnSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { Readable } from "node:stream";
import { vi } from "vitest";
import { buildProgram, chosenCommand } from "../../src/cli/command-tree.js";
import { reportFailure } from "../../src/cli/failure.js";
import { messages } from "../../src/cli/messages.js";
import * as output from "../../src/cli/stdout.js";

const PLAIN_COMMAND = /^altistream ([^"'`$*?[\\<>(){}&]+?)(?: < (\S+))?(?: > (\S+))?$/;

/**
 * Runs lines of pipelines until a command fails, and gives the exit code, stdout and stderr. The commands of a pipeline
 * run in turn. `altistream` takes plain words, `< FILE` and `> FILE`, and any other command goes to bash.
 */
export async function runInProcess(script, { folder, temporary }) {
  const [home, end] = [process.cwd(), { code: 0, stdout: "", stderr: "" }];
  process.chdir(folder);
  vi.stubEnv("TMPDIR", temporary);
  try {
    for (const line of script.trim().split(/(?<!\|)\n|; /)) {
      let piped = Buffer.alloc(0);
      for (const command of line.split(/ \|\s/)) {
        const { code, stdout, stderr } = await runCommand(command.trim(), piped);
        [piped, end.code, end.stderr] = [stdout, code, end.stderr + stderr];
        if (code !== 0) break;
      }
      end.stdout += piped;
      if (end.code !== 0) break;
    }
    return end;
  } finally {
    vi.unstubAllEnvs();
    process.chdir(home);
  }
}

async function runCommand(command, input) {
  if (!/\baltistream /.test(command)) {
    const { status, stdout, stderr } = spawnSync("bash", ["--norc", "-c", command], { input, maxBuffer: Infinity });
    return { code: status, stdout, stderr };
  }
  const [, words, from, to] = PLAIN_COMMAND.exec(command) ?? [];
  if (!words) throw new Error(`this needs a real shell: ${command}`);
  const end = await altistream(words.split(/ +/), from ? readFileSync(from) : input);
  if (!to) return end;
  writeFileSync(to, end.stdout);
  return { ...end, stdout: Buffer.alloc(0) };
}

async function altistream(words, input) {
  const [stdout, stderr] = [[], []];
  const keepIn = (chunks) => (chunk) => chunks.push(Buffer.from(chunk)) > 0;
  const spies = [
    vi.spyOn(process, "stdin", "get").mockReturnValue(Readable.from([input], { objectMode: false })),
    vi.spyOn(process.stdout, "write").mockImplementation(keepIn(stdout)),
    vi.spyOn(process.stderr, "write").mockImplementation(keepIn(stderr)),
    vi.spyOn(output, "writeStdout").mockImplementation(async (content) => {
      for await (const chunk of content) process.stdout.write(chunk);
    }),
  ];
  let code = 0;
  try {
    await (await buildProgram(words)).parseAsync(words, { from: "user" });
  } catch (error) {
    code = reportFailure(error, chosenCommand(words));
  } finally {
    for (const spy of spies) spy.mockRestore();
    Object.assign(messages, { quiet: false, warned: new Set(), watched: [] });
  }
  return { code, stdout: Buffer.concat(stdout), stderr: Buffer.concat(stderr) };
}
