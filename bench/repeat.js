// repeat.js ARCHIVE BYTES: a raw-le GEODYN archive again and again on stdout, each copy later and with new revolutions.
import { readFileSync } from "node:fs";
import { pipeline } from "node:stream/promises";

const [WORDS, DAY, REVOLUTION] = [27, 4, 18];
const seed = new Int32Array(new Uint8Array(readFileSync(process.argv[2])).buffer);

function* copies() {
  for (let copy = 0; copy * seed.byteLength < Number(process.argv[3]); copy++) {
    const words = seed.slice();
    for (let at = 0; at < words.length; at += WORDS) {
      // A day on is enough: the revolutions tell the copies apart.
      words[at + DAY] += copy;
      words[at + REVOLUTION] += copy * 100_000;
    }
    yield new Uint8Array(words.buffer);
  }
}

await pipeline(copies(), process.stdout);
