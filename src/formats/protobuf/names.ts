import type { Reader } from "protobufjs/minimal.js";

/* Messages repeat a few names, of missions and forms. Looking among the latest is far quicker than coding UTF-8. */

const MOST_NAMES = 16;

const latest: { text: string; bytes: Uint8Array }[] = [];

export function encodeName(text: string): Uint8Array {
  for (const name of latest) if (name.text === text) return name.bytes;
  const bytes = Buffer.from(text);
  if (latest.unshift({ text: bytes.toString(), bytes }) > MOST_NAMES) latest.pop();
  return bytes;
}

export function decodeName(reader: Reader): string {
  const { buf: message, pos: start } = reader;
  for (const { text, bytes } of latest) {
    let same = bytes.length < 128 && message[start] === bytes.length;
    for (let at = 0; same && at < bytes.length; at++) same = message[start + 1 + at] === bytes[at];
    if (!same) continue;
    reader.skip(1 + bytes.length);
    return text;
  }
  const text = reader.stringVerify();
  encodeName(text);
  return text;
}
