// `repeat.js ARCHIVE BYTES` writes copies of a raw-le GEODYN archive to stdout until it has written that many bytes.
// Each copy has later times and new revolution numbers.
import { readFileSync } from "node:fs";
import { pipeline } from "node:stream/promises";

// A record has 27 words of 32 bits. DAY and REVOLUTION are the indices of two of them.
const [WORDS, DAY, REVOLUTION] = [27, 4, 18];
const seed = new Int32Array(new Uint8Array(readFileSync(process.argv[2])).buffer);

function* copies() {
  for (let copy = 0; copy * seed.byteLength < Number(process.argv[3]); copy++) {
    const words = seed.slice();
    for (let at = 0; at < words.length; at += WORDS) {
      // One day later is enough, because the revolution numbers tell the copies apart.
      words[at + DAY] += copy;
      words[at + REVOLUTION] += copy * 100_000;
    }
    yield new Uint8Array(words.buffer);
  }
}

await pipeline(copies(), process.stdout);
