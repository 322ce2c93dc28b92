import { randomBytes, randomInt } from "node:crypto";
import { existsSync, mkdirSync, readdirSync, rmSync, statSync, utimesSync } from "node:fs";
import { hostname } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { DataError, quietly } from "../common/errors.js";
import { withFileErrors } from "../io/files/errors.js";
import { isRunning, processMark } from "../io/files/processes.js";

/** The mark of the process, a nonce, and the host. */
export const CLAIM = /^\.writer-((\d+)-\d+-\d+)-[0-9a-f]+-(.*)$/;

const HEARTBEAT_MILLISECONDS = 10_000;

/** A writer that cannot be looked up, as on another host, counts as dead after this long without a heartbeat. */
const SILENCE_MILLISECONDS = 300_000;

const ATTEMPTS = 6;

/**
 * The right to change a store. Each taker makes a claim, a folder of a name that is never used again, and holds the lock
 * if it then sees no other live claim. A new manifest is written inside the claim and renamed out of it, so a writer
 * whose claim was cleared away as dead cannot commit.
 */
export class Lock {
  private readonly heartbeat = setInterval(() => this.beat(), HEARTBEAT_MILLISECONDS).unref();

  private constructor(readonly path: string) {}

  static async take(store: string): Promise<Lock> {
    const host = hostname().replace(/[^\w.-]/g, "_");
    for (let attempt = 1; ; attempt++) {
      const name = `.writer-${processMark()}-${randomBytes(6).toString("hex")}-${host}`;
      const path = join(store, name);
      withFileErrors(store, () => mkdirSync(path));
      // The file system's clock, which hosts share where their own may differ.
      const now = statSync(path).mtimeMs;
      const others = readdirSync(store).filter((other) => other !== name && CLAIM.test(other));
      const rival = others.find((other) => isAlive(store, other, now));
      for (const dead of rival ? [name] : others)
        withFileErrors(store, () => rmSync(join(store, dead), { recursive: true, force: true }));
      if (!rival) return new Lock(path);
      if (attempt === ATTEMPTS) {
        const [, , pid, where] = CLAIM.exec(rival) ?? [];
        throw new DataError(`${store}: process ${pid} on ${where} is writing to this store; try again when it is done`);
      }
      // Two takers at once see each other and both step back, each for a different time.
      await sleep(randomInt(10, 120));
    }
  }

  beat(): void {
    // A lost claim shows at the commit.
    quietly(() => utimesSync(this.path, new Date(), new Date()));
  }

  get held(): boolean {
    return existsSync(this.path);
  }

  release(): void {
    clearInterval(this.heartbeat);
    quietly(() => rmSync(this.path, { recursive: true, force: true }));
  }
}

function isAlive(store: string, claim: string, now: number): boolean {
  const [, mark] = CLAIM.exec(claim) ?? [];
  const running = isRunning(mark);
  if (running !== undefined) return running;
  const status = statSync(join(store, claim), { throwIfNoEntry: false });
  return status !== undefined && now - status.mtimeMs < SILENCE_MILLISECONDS;
}
