export type Chunk = Uint8Array | string;
export type Content = AsyncIterable<Chunk> | Iterable<Chunk>;

const WRITE_BYTES = 64 * 1024;

/** Each of the two. It lasts the next stage through this one's pauses for collection; 1 MB is a tenth slower. */
const BUFFER_BYTES = 16 * 1024 * 1024;
const FIRST_BUFFER_BYTES = 1024 * 1024;
const PATIENCE_MILLISECONDS = 20;

/** Small chunks joined, since each write costs a system call. */
export async function* coalesced(content: Content): AsyncGenerator<Uint8Array> {
  let held: Uint8Array[] = [];
  let size = 0;
  for await (const chunk of content) {
    const bytes = typeof chunk === "string" ? Buffer.from(chunk) : chunk;
    held.push(bytes);
    size += bytes.length;
    if (size < WRITE_BYTES) continue;
    yield held.length === 1 ? bytes : Buffer.concat(held, size);
    [held, size] = [[], 0];
  }
  if (size > 0) yield Buffer.concat(held, size);
}

/**
 * Has `writeAll` write one buffer while the next fills. A pipe holds only 64 KiB, so without this two stages would work
 * in turns. Each chunk is copied before the next is asked for.
 */
export async function writeBehind(content: Content, writeAll: (bytes: Buffer) => Promise<void>): Promise<void> {
  let [filling, spare] = [Buffer.alloc(0), Buffer.alloc(0)];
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
      // Most outputs are small, and large buffers would bring on a collection.
      if (filled + part.length > filling.length) {
        const larger = Buffer.allocUnsafe(
          filled + part.length > FIRST_BUFFER_BYTES ? BUFFER_BYTES : FIRST_BUFFER_BYTES,
        );
        filling.copy(larger, 0, 0, filled);
        filling = larger;
      }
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
