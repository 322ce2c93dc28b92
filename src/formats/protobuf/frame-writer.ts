import protobuf, { type Writer } from "protobufjs/minimal.js";
import { DataError } from "../../common/errors.js";
import { checksumOf } from "./checksum.js";
import { CHECKSUM_BYTES, MAGIC, MOST_MESSAGE_BYTES, type StreamKind, TAGS, tooLong } from "./framing.js";
import { altistream } from "./generated/messages.js";

const CHUNK_BYTES = 64 * 1024;

/** The most that a frame adds to its message: a tag, a length of up to five bytes, and the checksum. */
const FRAMING_BYTES = 1 + 5 + CHECKSUM_BYTES;

/** Writes an item's message, as the `encode` functions that protobufjs generates do. */
export type ItemEncoder<Item> = (item: Item, writer: Writer) => Writer;

export interface FrameOptions {
  /**
   * Writes every chunk into the same memory, so a chunk is valid only until the next is asked for. It saves a quarter
   * of the time of `read`, which otherwise goes on collecting garbage.
   */
  reuse?: boolean;
  /** Is called with each item's message and its offset in the stream. The message is valid only during the call. */
  onMessage?: (offset: number, message: Uint8Array) => void;
}

/**
 * The trailer is written only if the items end well, so a failure cannot pass for a whole stream. `versionFor` gives the
 * lowest version that may hold an item. If one needs more than the header promised, the stream goes on under a new header.
 */
export async function* encodeStream<Item>(
  kind: StreamKind,
  items: AsyncIterable<Item> | Iterable<Item>,
  encode: ItemEncoder<Item>,
  { reuse = false, onMessage }: FrameOptions = {},
  versionFor: (item: Item) => number = () => 1,
): AsyncGenerator<Buffer> {
  const frames = new FrameWriter();
  let [itemCount, version] = [0, 0];
  for await (const item of items) {
    if (versionFor(item) > version) {
      if (version > 0) frames.add(TAGS.trailer, { itemCount, continued: true }, altistream.Trailer.encode);
      [itemCount, version] = [0, versionFor(item)];
      frames.begin(version, kind);
    }
    frames.add(TAGS[kind], item, encode, onMessage);
    itemCount++;
    if (frames.end >= CHUNK_BYTES) yield frames.take(reuse);
  }
  if (version === 0) frames.begin(1, kind);
  frames.add(TAGS.trailer, { itemCount }, altistream.Trailer.encode);
  yield frames.take(true);
}

/** Gathers frames into a chunk. A frame is a tag, the message's length, the message, and the checksum so far. */
class FrameWriter {
  /** How many bytes of the chunk are filled. */
  end = 0;
  private chunk = newChunk();
  private readonly writer = protobuf.Writer.create();
  private checksum = 0;
  private takenBytes = 0;

  begin(version: number, kind: StreamKind): void {
    this.makeRoom(MAGIC.length);
    this.end += MAGIC.copy(this.chunk, this.end);
    this.checksum = 0;
    this.add(TAGS.header, { version, kind }, altistream.Header.encode);
  }

  add<Item>(tag: number, item: Item, encode: ItemEncoder<Item>, onMessage?: FrameOptions["onMessage"]): void {
    const message = encode(item, this.writer.reset()).finish(true);
    if (message.length > MOST_MESSAGE_BYTES) throw new DataError(tooLong(message.length));
    this.makeRoom(FRAMING_BYTES + message.length);
    const { chunk } = this;
    chunk[this.end] = tag;
    const start = writeVarint(chunk, this.end + 1, message.length);
    chunk.set(message, start);
    onMessage?.(this.takenBytes + start, message);
    this.checksum = checksumOf(message, this.checksum);
    chunk[start + message.length] = TAGS.checksum;
    this.end = chunk.writeUInt32LE(this.checksum, start + message.length + 1);
  }

  take(reuse: boolean): Buffer {
    const filled = this.chunk.subarray(0, this.end);
    if (!reuse) this.chunk = newChunk();
    this.takenBytes += this.end;
    this.end = 0;
    return filled;
  }

  private makeRoom(bytes: number): void {
    const needed = this.end + bytes;
    if (needed > this.chunk.length) this.chunk = Buffer.concat([this.chunk.subarray(0, this.end)], needed);
  }
}

/** A chunk has room to spare, so that the frame which fills it seldom makes it grow. */
function newChunk(): Buffer {
  return Buffer.allocUnsafeSlow(1.25 * CHUNK_BYTES);
}

/** Writes protobuf's variable-length integer, seven bits to a byte, and returns the offset after it. */
function writeVarint(bytes: Uint8Array, start: number, value: number): number {
  let at = start;
  let rest = value;
  for (; rest > 127; rest >>>= 7) bytes[at++] = (rest & 127) | 128;
  bytes[at] = rest;
  return at + 1;
}
