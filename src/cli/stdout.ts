import { write } from "node:fs";
import { promisify } from "node:util";
import { codeOf } from "../common/errors.js";
import { type Content, writeBehind } from "../io/files/content.js";

export const STDOUT = 1;

const writeSome = promisify(write);

export function writeStdout(content: Content): Promise<void> {
  return writeBehind(content, writeAll);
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
