import protobuf, { type Writer } from "protobufjs/minimal.js";
import { type Batches, singly } from "../../common/batches.js";
import { DataError } from "../../common/errors.js";
import { checksumOf } from "../checksum.js";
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
import { putVarint } from "./wire.js";

const CHUNK_BYTES = 64 * 1024;

/** Writes an item's message into the room that it asks for, once. */
export type ItemEncoder<Item> = (item: Item, room: (length: number) => Room) => void;

export interface Room {
  bytes: Buffer;
  /** Of the same bytes. */
  view: DataView;
  start: number;
}

export interface FrameOptions {
  /** A chunk then holds only until the next is asked for, which spares the collector a byte for each byte. */
  reuse?: boolean;
  /** Is told where in the stream each item's message lies. */
  placed?: (offset: number, message: Uint8Array) => void;
}

/** Frames messages that protobufjs makes. */
export function encodeStream<Item>(
  kind: StreamKind,
  items: AsyncIterable<Item> | Iterable<Item>,
  encode: (item: Item, writer: Writer) => Writer,
): AsyncGenerator<Buffer> {
  return encodeBatches(kind, singly(items), throughWriter(encode));
}

/** The trailer is written only if the items end well, so a failure cannot pass for a whole stream. */
export async function* encodeBatches<Item>(
  kind: StreamKind,
  batches: Batches<Item>,
  encode: ItemEncoder<Item>,
  { reuse = false, placed }: FrameOptions = {},
): AsyncGenerator<Buffer> {
  const frames = new FrameWriter();
  let itemCount = 0;
  frames.add(TAGS.header, { version: STREAM_VERSION, kind }, throughWriter(altistream.Header.encode));
  for await (const batch of batches) {
    for (const item of batch) {
      frames.add(TAGS[kind], item, encode, placed);
      if (frames.end >= CHUNK_BYTES) yield frames.take(reuse);
    }
    itemCount += batch.length;
  }
  frames.add(TAGS.trailer, { itemCount }, throughWriter(altistream.Trailer.encode));
  yield frames.take(true);
}

function throughWriter<Item>(encode: (item: Item, writer: Writer) => Writer): ItemEncoder<Item> {
  const writer = protobuf.Writer.create();
  return (item, room) => {
    const message = encode(item, writer.reset()).finish(true);
    const { bytes, start } = room(message.length);
    bytes.set(message, start);
  };
}

/** Messages go straight into the chunk that is given out. */
class FrameWriter {
  end: number;
  private room = roomOf(Buffer.allocUnsafeSlow(1.25 * CHUNK_BYTES));
  private frameStart = 0;
  private checksum = 0;
  private givenBytes = 0;

  constructor() {
    this.end = MAGIC.copy(this.room.bytes);
  }

  add<Item>(tag: number, item: Item, encode: ItemEncoder<Item>, placed?: FrameOptions["placed"]): void {
    encode(item, this.reserve);
    const { bytes, view, start } = this.room;
    bytes[this.frameStart] = tag;
    const message = new Uint8Array(view.buffer, start, this.end - start);
    placed?.(this.givenBytes + start, message);
    this.checksum = checksumOf(message, this.checksum);
    bytes[this.end] = TAGS.checksum;
    view.setUint32(this.end + 1, this.checksum, true);
    this.end += CHECKSUM_BYTES;
  }

  take(reuse: boolean): Buffer {
    const chunk = this.room.bytes.subarray(0, this.end);
    if (!reuse) this.room = roomOf(Buffer.allocUnsafeSlow(1.25 * CHUNK_BYTES));
    this.givenBytes += this.end;
    this.end = 0;
    return chunk;
  }

  private readonly reserve = (length: number): Room => {
    if (length > MOST_MESSAGE_BYTES) throw new DataError(tooLong(length));
    const needed = this.end + 6 + length + CHECKSUM_BYTES;
    if (needed > this.room.bytes.length) {
      const larger = Buffer.allocUnsafeSlow(needed);
      this.room.bytes.copy(larger, 0, 0, this.end);
      this.room = roomOf(larger);
    }
    this.frameStart = this.end;
    this.room.start = putVarint(this.room.bytes, this.end + 1, length);
    this.end = this.room.start + length;
    return this.room;
  };
}

export function roomOf(bytes: Buffer): Room {
  return { bytes, view: new DataView(bytes.buffer, bytes.byteOffset, bytes.length), start: 0 };
}
