import { crc32 } from "node:zlib";
import protobuf, { type Writer } from "protobufjs/minimal.js";
import { DataError, errorAt, messageOf, quoted } from "../../model/errors.js";
import { NotAltimetry, type Source } from "../source.js";
import { altistream } from "./generated/messages.js";

export const STREAM_VERSION = 1;
export const MOST_MESSAGE_BYTES = 256 * 1024 * 1024;

/** The fields of the Stream message, each a tag byte of (field << 3) | wire type. */
const TAGS = {
  magic: 0x0a,
  header: 0x12,
  passes: 0x1a,
  crossovers: 0x22,
  solution: 0x2a,
  "grid part": 0x32,
  checksum: 0x75,
  trailer: 0x7a,
};
const MAGIC = Buffer.from("\x0a\x0aaltistream", "latin1");
const CHECKSUM_BYTES = 5;
const CHUNK_BYTES = 64 * 1024;

export type StreamKind = "passes" | "crossovers" | "solution" | "grid part";

/** Turns one stream's messages into items. A new one is made for each of several joined streams. */
export type ItemDecoder<Item> = (message: Buffer) => Item;

/** True also for a stream that is cut inside its magic number. */
export function isStream(head: Buffer): boolean {
  const length = Math.min(head.length, MAGIC.length);
  return length > 2 && MAGIC.compare(head, 0, length, 0, length) === 0;
}

/**
 * Frames messages. The trailer is written only if they end well, so a failure cannot pass for a whole stream.
 * With `reuse`, a chunk holds only until the next is asked for, which spares the collector a byte for each byte.
 * `placed` is told where in the stream each item's message lies.
 */
export async function* encodeStream<Item>(
  kind: StreamKind,
  items: AsyncIterable<Item> | Iterable<Item>,
  encode: (item: Item, writer: Writer) => Writer,
  reuse = false,
  placed?: (offset: number, message: Uint8Array) => void,
): AsyncGenerator<Buffer> {
  // One writer serves every message, and frames go straight into the chunk that is given out.
  const writer = protobuf.Writer.create();
  let chunk = Buffer.allocUnsafe(1.25 * CHUNK_BYTES);
  let end = MAGIC.copy(chunk);
  let checksum = 0;
  let itemCount = 0;
  let givenBytes = 0;
  function frame(tag: number): void {
    const message = writer.finish(true);
    writer.reset();
    if (message.length > MOST_MESSAGE_BYTES) throw new DataError(tooLong(message.length));
    const needed = end + message.length + 6 + CHECKSUM_BYTES;
    if (needed > chunk.length) chunk = Buffer.concat([chunk.subarray(0, end)], needed);
    chunk[end++] = tag;
    let rest = message.length;
    for (; rest > 127; rest >>>= 7) chunk[end++] = (rest & 127) | 128;
    chunk[end++] = rest;
    chunk.set(message, end);
    if (tag === TAGS[kind]) placed?.(givenBytes + end, message);
    end += message.length;
    checksum = crc32(message, checksum);
    chunk[end] = TAGS.checksum;
    end = chunk.writeUInt32LE(checksum, end + 1);
  }
  altistream.Header.encode({ version: STREAM_VERSION, kind }, writer);
  frame(TAGS.header);
  for await (const item of items) {
    itemCount++;
    encode(item, writer);
    frame(TAGS[kind]);
    if (end < CHUNK_BYTES) continue;
    yield chunk.subarray(0, end);
    if (!reuse) chunk = Buffer.allocUnsafe(1.25 * CHUNK_BYTES);
    givenBytes += end;
    end = 0;
  }
  altistream.Trailer.encode({ itemCount }, writer);
  frame(TAGS.trailer);
  yield chunk.subarray(0, end);
}

/** The items of one stream, or of several joined with `cat`. No item is given out before its checksum holds. */
export async function* decodeStream<Item>(
  source: Source,
  kind: StreamKind,
  makeDecoder: () => ItemDecoder<Item>,
): AsyncGenerator<Item> {
  const reader = new FrameReader(source.name, kind, makeDecoder);
  for await (const chunk of source.chunks) for (const item of reader.push(chunk)) yield item;
  reader.end();
}

class FrameReader<Item> {
  private expected: "magic" | "header" | "item" = "magic";
  private held: Buffer[] = [];
  private heldBytes = 0;
  /** How many bytes the frame in hand needs, so that a long one is joined once. */
  private neededBytes = 1;
  private offset = 0;
  private checksum = 0;
  private itemCount = 0;
  private decode?: ItemDecoder<Item>;

  constructor(
    private readonly name: string,
    private readonly kind: StreamKind,
    private readonly makeDecoder: () => ItemDecoder<Item>,
  ) {}

  *push(chunk: Buffer): Generator<Item> {
    // Only the frame in hand is joined; the rest of the chunk is read where it lies.
    let start = 0;
    while (this.heldBytes > 0 && start < chunk.length) {
      const end = start + this.neededBytes - this.heldBytes;
      yield* this.take(chunk.subarray(start, end));
      start = end;
    }
    if (start < chunk.length) yield* this.take(chunk.subarray(start));
  }

  private *take(chunk: Buffer): Generator<Item> {
    this.held.push(chunk);
    this.heldBytes += chunk.length;
    if (this.heldBytes < this.neededBytes) return;
    const bytes = this.held.length === 1 ? chunk : Buffer.concat(this.held);
    let start = 0;
    while (start < bytes.length) {
      const { messageStart, messageEnd, end } = this.measure(bytes, start);
      if (end > bytes.length) {
        this.neededBytes = end - start;
        break;
      }
      if (this.expected === "magic") this.open();
      else {
        const message = bytes.subarray(messageStart, messageEnd);
        this.checksum = crc32(message, this.checksum);
        if (bytes[messageEnd] !== TAGS.checksum || bytes.readUInt32LE(messageEnd + 1) !== this.checksum) {
          throw this.fault("its checksum does not match, so the stream is damaged; make it again");
        }
        if (bytes[start] === TAGS[this.kind]) yield this.readItem(message);
        else this.readEdge(message);
      }
      this.offset += end - start;
      this.neededBytes = 1;
      start = end;
    }
    this.held = start < bytes.length ? [bytes.subarray(start)] : [];
    this.heldBytes = bytes.length - start;
  }

  end(): void {
    if (this.offset + this.heldBytes === 0) {
      throw new DataError(`${this.name}: is empty, where a stream of ${this.kind} was expected`);
    }
    if (this.expected !== "magic" || this.heldBytes > 0) {
      throw this.fault("the stream ends without its trailer: it was cut, or the command that wrote it failed");
    }
  }

  /** Where the frame at `start` ends, or at least one byte more than there is if that cannot be told yet. */
  private measure(bytes: Buffer, start: number): { messageStart: number; messageEnd: number; end: number } {
    if (this.expected === "magic") {
      const found = bytes.subarray(start, start + MAGIC.length);
      if (!found.equals(MAGIC.subarray(0, found.length))) {
        throw errorAt(
          this.name,
          `byte ${this.offset}`,
          `expected an altistream stream of ${this.kind}, and found none`,
        );
      }
      return { messageStart: start, messageEnd: start, end: start + MAGIC.length };
    }
    const tag = bytes[start];
    if (this.expected === "header" ? tag !== TAGS.header : tag !== TAGS[this.kind] && tag !== TAGS.trailer) {
      const joined = tag === TAGS.magic && this.expected === "item";
      throw this.fault(joined ? "a new stream starts before this one's trailer: it was cut" : "the stream is damaged");
    }
    let messageStart = start + 1;
    let length = 0;
    for (let scale = 1; ; scale *= 128) {
      if (messageStart === bytes.length) return { messageStart, messageEnd: messageStart, end: messageStart + 1 };
      const byte = bytes[messageStart++];
      length += (byte & 127) * scale;
      if (length > MOST_MESSAGE_BYTES || scale > MOST_MESSAGE_BYTES) throw this.fault(tooLong(length));
      if (byte < 128)
        return { messageStart, messageEnd: messageStart + length, end: messageStart + length + CHECKSUM_BYTES };
    }
  }

  private open(): void {
    this.expected = "header";
    this.checksum = 0;
    this.itemCount = 0;
    this.decode = undefined;
  }

  private readItem(message: Buffer): Item {
    this.decode ??= this.makeDecoder();
    const item = this.guarded(this.decode, message);
    this.itemCount++;
    return item;
  }

  private readEdge(message: Buffer): void {
    if (this.expected === "item") {
      const { itemCount } = this.guarded(altistream.Trailer.decode, message);
      if (itemCount !== this.itemCount) throw this.fault(`the trailer counts ${itemCount} messages`);
      this.expected = "magic";
      return;
    }
    const { version, kind } = this.guarded(altistream.Header.decode, message);
    if (version < 1 || version > STREAM_VERSION) {
      throw errorAt(
        this.name,
        "header",
        `format version ${version}, and this release reads up to ${STREAM_VERSION}; upgrade altistream`,
      );
    }
    if (kind !== this.kind) {
      const Fault = this.offset === MAGIC.length ? NotAltimetry : DataError;
      throw new Fault(`${this.name}: header: the stream holds ${quoted(kind)}, where "${this.kind}" is needed`);
    }
    this.expected = "item";
  }

  private guarded<Result>(decode: (message: Buffer) => Result, message: Buffer): Result {
    try {
      return decode(message);
    } catch (error) {
      throw this.fault(messageOf(error));
    }
  }

  private fault(cause: string): DataError {
    return errorAt(this.name, `message ${this.itemCount + 1} (byte ${this.offset})`, cause);
  }
}

function tooLong(length: number): string {
  return `a message of ${length} bytes is past the limit of ${MOST_MESSAGE_BYTES}`;
}
