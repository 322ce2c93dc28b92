// Runs the bundled command on a small sea, and keeps the bytecode that V8 makes of it. Run last.
import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";

/** Together these start, read, edit, cross and store. */
const JOBS = [
  "simulate --passes 12 --seed 1 --to geodyn --out first.vbs",
  "simulate --passes 12 --seed 2 --to geodyn --out second.vbs",
  "ingest store first.vbs",
  "ingest store second.vbs",
];

/** V8 would refuse bytecode that was made under other flags than those that it starts with. */
const KEEPING = `require("node:v8").setFlagsFromString = () => {};
const { keepBytecode, loadChunk } = require(process.argv[1]);
process.on("exit", keepBytecode);
loadChunk("./program.js");`;

const folder = mkdtempSync(join(tmpdir(), "altistream-build-"));
try {
  for (const job of JOBS) {
    const words = ["--eval", KEEPING, resolve("dist/cli/chunks.js"), ...job.split(" ")];
    execFileSync(process.execPath, words, { cwd: folder, stdio: "pipe", env: { ...process.env, NODE_OPTIONS: "" } });
  }
} finally {
  rmSync(folder, { recursive: true, force: true });
}
