// Times whole processes in a scratch folder, where `altistream` is the built command.
import { spawnSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join, resolve } from "node:path";

export const folder = mkdtempSync(join(tmpdir(), "altistream-bench-"));
process.on("exit", () => rmSync(folder, { recursive: true, force: true }));
symlinkSync(resolve(import.meta.dirname, "../../dist/cli/main.js"), join(folder, "altistream"));

// Node reads any extra certificates at every start, which takes longer than Node itself.
const { NODE_EXTRA_CA_CERTS: _, ...inherited } = process.env;
const env = {
  ...inherited,
  PATH: folder + delimiter + process.env.PATH,
  BENCH: resolve(import.meta.dirname, ".."),
  X2SYS_HOME: folder,
};

/**
 * Returns each job's quickest run, with the peak memory of its largest process. The jobs take turns, because a shared
 * machine's speed drifts. A job is a label, a script, and an optional script that prepares for it and is not timed.
 */
export function measureAll(repeats, ...jobs) {
  const rounds = Array.from({ length: repeats }, () => jobs.map(trial));
  return jobs.map(([label], job) => {
    const trials = rounds.map((round) => round[job]).sort((first, second) => first.seconds - second.seconds);
    const { seconds, megabytes } = trials[0];
    const slowest = repeats > 1 ? `   (slowest ${trials.at(-1).seconds.toFixed(2)} s)` : "";
    console.log(
      `  ${label.padEnd(48)}${seconds.toFixed(2).padStart(8)} s${megabytes.toFixed(0).padStart(7)} MB${slowest}`,
    );
    return trials[0];
  });
}

export function measure(label, script, repeats = 3) {
  return measureAll(repeats, [label, script])[0];
}

function trial([, script, before = ""]) {
  writeFileSync(join(folder, "script.sh"), script);
  shell(`${before}\n/usr/bin/time -f '%e %M %U %S' -o cost.txt bash -eo pipefail script.sh`);
  const [seconds, kilobytes, userSeconds, systemSeconds] = readFileSync(join(folder, "cost.txt"), "utf8")
    .split(" ")
    .map(Number);
  return { seconds, cpuSeconds: userSeconds + systemSeconds, megabytes: kilobytes / 1024 };
}

export function check(label, value, relation, target) {
  const holds = relation === "≥" ? value >= target : value <= target;
  if (!holds) process.exitCode = 1;
  console.log(
    `  ${label}: ${value.toPrecision(3)} (target ${relation} ${Number(target.toPrecision(3))})${holds ? "" : "  MISSED"}`,
  );
}

/** A ratio that depends too much on the machine to be a target. */
export function figure(label, value) {
  console.log(`  ${label}: ${value.toPrecision(3)}`);
}

export function shell(script, advice = "") {
  const { status, stdout, stderr } = spawnSync("bash", ["-eo", "pipefail", "-c", script], {
    cwd: folder,
    env,
    encoding: "utf8",
    maxBuffer: 1 << 28,
  });
  if (status !== 0) throw new Error(`${advice || script}\n${stderr}`);
  return stdout;
}
