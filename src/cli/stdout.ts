import { write } from "node:fs";
import { promisify } from "node:util";
import { type Content, coalesced } from "../flow/outputs.js";
import { codeOf } from "../model/errors.js";

export const STDOUT = 1;
const BUFFER_BYTES = 1024 * 1024;
const PATIENCE_MILLISECONDS = 20;

const writeSome = promisify(write);

/**
 * Writes from another thread, one buffer while the next fills. A pipe holds only 64 KiB, so without this two stages would
 * work in turns. Each chunk is copied before the next is asked for.
 */
export async function writeStdout(content: Content): Promise<void> {
  let [filling, spare] = [Buffer.allocUnsafe(BUFFER_BYTES), Buffer.allocUnsafe(BUFFER_BYTES)];
  let filled = 0;
  let writing = Promise.resolve();
  let busy = false;
  let sentAt = Number.NEGATIVE_INFINITY;
  async function send(): Promise<void> {
    await writing;
    busy = true;
    sentAt = performance.now();
    writing = writeAll(filling.subarray(0, filled)).finally(() => {
      busy = false;
    });
    // A failure is met at the next wait.
    writing.catch(() => {});
    [filling, spare, filled] = [spare, filling, 0];
  }
  for await (const bytes of coalesced(content)) {
    for (let start = 0; start < bytes.length; ) {
      const part = bytes.subarray(start, start + BUFFER_BYTES - filled);
      filling.set(part, filled);
      filled += part.length;
      start += part.length;
      // Each hand-over wakes a thread, so a fast stream waits for a full buffer. A slow one is not held up.
      if (filled === BUFFER_BYTES || (!busy && performance.now() - sentAt > PATIENCE_MILLISECONDS)) await send();
    }
  }
  await send();
  await writing;
}

/** Goes on after a short write, which is how a disk that fills first shows. */
async function writeAll(bytes: Buffer): Promise<void> {
  let done = 0;
  try {
    while (done < bytes.length) done += (await writeSome(STDOUT, bytes, done, bytes.length - done)).bytesWritten;
  } catch (error) {
    // Whoever shares the descriptor may have made it non-blocking. Node's own stream can wait on that.
    if (codeOf(error) !== "EAGAIN") throw error;
    if (process.stdout.listenerCount("error") === 0) process.stdout.on("error", () => {});
    await new Promise<void>((settle, fail) =>
      process.stdout.write(bytes.subarray(done), (fault) => (fault ? fail(fault) : settle())),
    );
  }
}
