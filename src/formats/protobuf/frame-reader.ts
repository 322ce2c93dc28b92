import { filledBy, unbatched } from "../../common/batches.js";
import { DataError, errorAt, messageOf, quoted } from "../../common/errors.js";
import { NotAltimetry, type Source } from "../decoding/source.js";
import { checksumOf } from "./checksum.js";
import {
  CHECKSUM_BYTES,
  MAGIC,
  MOST_MESSAGE_BYTES,
  STREAM_VERSION,
  type StreamKind,
  TAGS,
  tooLong,
} from "./framing.js";
import { altistream } from "./generated/messages.js";

/** A large chunk is decoded this many bytes at a time, which limits how many items are in memory at once. */
const BATCH_BYTES = 256 * 1024;

/** Turns one stream's messages into items. A new one is made for each of several joined streams. */
export type ItemDecoder<Item> = (message: Uint8Array) => Item;

export function decodeStream<Item>(
  source: Source,
  kind: StreamKind,
  makeDecoder: () => ItemDecoder<Item>,
): AsyncGenerator<Item> {
  return unbatched(decodeBatches(source, kind, makeDecoder));
}

/** The items of one stream, or of several joined with `cat`. No item is given out before its checksum holds. */
export async function* decodeBatches<Item>(
  source: Source,
  kind: StreamKind,
  makeDecoder: () => ItemDecoder<Item>,
): AsyncGenerator<Item[]> {
  const reader = new FrameReader(source.name, kind, makeDecoder);
  for await (const chunk of source.chunks) {
    for (let start = 0; start < chunk.length; start += BATCH_BYTES) {
      for (const batch of filledBy<Item>((items) => reader.push(chunk.subarray(start, start + BATCH_BYTES), items)))
        yield batch;
    }
  }
  reader.end();
}

class FrameReader<Item> {
  private expected: "magic" | "header" | "item" = "magic";
  private held: Buffer[] = [];
  private heldBytes = 0;
  /** How many bytes the unfinished frame needs. Knowing it lets a long frame be joined once, not at every chunk. */
  private neededBytes = 1;
  private offset = 0;
  private checksum = 0;
  private itemCount = 0;
  /** Whether the last trailer said that its items go on under another header. */
  private continued = false;
  private decode?: ItemDecoder<Item>;

  constructor(
    private readonly name: string,
    private readonly kind: StreamKind,
    private readonly makeDecoder: () => ItemDecoder<Item>,
  ) {}

  push(chunk: Buffer, items: Item[]): void {
    // Only the unfinished frame is copied together. The rest of the chunk is read where it lies.
    let start = 0;
    while (this.heldBytes > 0 && start < chunk.length) {
      const end = start + this.neededBytes - this.heldBytes;
      this.take(chunk.subarray(start, end), items);
      start = end;
    }
    if (start < chunk.length) this.take(chunk.subarray(start), items);
  }

  private take(chunk: Buffer, items: Item[]): void {
    this.held.push(chunk);
    this.heldBytes += chunk.length;
    if (this.heldBytes < this.neededBytes) return;
    const bytes = this.held.length === 1 ? chunk : Buffer.concat(this.held);
    const { buffer, byteOffset } = bytes;
    let start = 0;
    while (start < bytes.length) {
      const { messageStart, messageEnd, end } = this.measure(bytes, start);
      if (end > bytes.length) {
        this.neededBytes = end - start;
        break;
      }
      if (this.expected === "magic") this.open();
      else {
        const message = new Uint8Array(buffer, byteOffset + messageStart, messageEnd - messageStart);
        this.checksum = checksumOf(message, this.checksum);
        if (bytes[messageEnd] !== TAGS.checksum || bytes.readUInt32LE(messageEnd + 1) !== this.checksum) {
          throw this.fault("its checksum does not match, so the stream is damaged; make it again");
        }
        if (bytes[start] === TAGS[this.kind]) items.push(this.readItem(message));
        else this.readHeaderOrTrailer(message);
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
    if (this.expected !== "magic" || this.heldBytes > 0 || this.continued) {
      throw this.fault("the stream ends without its trailer: it was cut, or the command that wrote it failed");
    }
  }

  /** Finds where the frame at `start` ends. If that cannot be told yet, `end` lies beyond the bytes at hand. */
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
    if (!this.continued) this.decode = undefined;
  }

  private readItem(message: Uint8Array): Item {
    this.decode ??= this.makeDecoder();
    const item = this.guarded(this.decode, message);
    this.itemCount++;
    return item;
  }

  private readHeaderOrTrailer(message: Uint8Array): void {
    if (this.expected === "item") {
      const { itemCount, continued } = this.guarded(altistream.Trailer.decode, message);
      if (itemCount !== this.itemCount) throw this.fault(`the trailer counts ${itemCount} messages`);
      this.expected = "magic";
      this.continued = continued;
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

  private guarded<Result>(decode: (message: Uint8Array) => Result, message: Uint8Array): Result {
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
