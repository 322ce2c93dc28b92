/* A name that says which process made a file lets another process tell whether the file is still in use. */
import { readFileSync, readlinkSync } from "node:fs";
import { hostname } from "node:os";
import { crc32 } from "node:zlib";
import { codeOf, quietly } from "../../common/errors.js";

/** This process's id, a hash of when it started, and a hash of the space that its id belongs to, joined by hyphens. */
export function processMark(): string {
  return `${process.pid}-${startOf(process.pid) ?? 0}-${processSpace()}`;
}

/** Whether the process of a mark still runs. Undefined if it cannot be looked up, as on another host. */
export function isRunning(mark: string): boolean | undefined {
  const [pid, start, space] = mark.split("-").map(Number);
  if (space !== processSpace()) return undefined;
  try {
    process.kill(pid, 0);
  } catch (error) {
    if (codeOf(error) === "ESRCH") return false;
  }
  const running = startOf(pid);
  return running === undefined ? undefined : running === start;
}

/** Tells a process from a later one with its id, also after a reboot: -1 for a zombie, undefined without Linux's /proc. */
function startOf(pid: number): number | undefined {
  return quietly(() => {
    const status = readFileSync(`/proc/${pid}/stat`, "latin1");
    const fields = status.slice(status.lastIndexOf(")") + 2).split(" ");
    const boot = quietly(() => readFileSync("/proc/sys/kernel/random/boot_id", "latin1"));
    return fields[0] === "Z" ? -1 : crc32(`${boot} ${fields[19]}`);
  });
}

/** Containers may share a host's name and not its process ids. */
function processSpace(): number {
  return crc32(`${hostname()} ${quietly(() => readlinkSync("/proc/self/ns/pid"))}`);
}
