import { setImmediate as turn } from "node:timers/promises";
import { crc32 } from "node:zlib";
import { expect, test } from "vitest";
import { filledBy } from "../../src/common/batches.js";
import { evenlyCut } from "../../src/formats/decoding/source.js";
import { writeBehind } from "../../src/io/files/content.js";
import { mapInParallel } from "../../src/io/parallel/highland.js";
import { collect, sourceOf, streamOf } from "../support/passes.js";

const TWENTY = [...Array(20).keys()];

test("a parallel map goes on past a slow item, within its width, and keeps the order", async () => {
  let [running, most] = [0, 0];
  let release = () => {};
  const lastIsDone = new Promise((settle) => {
    release = settle;
  });
  const double = async (item) => {
    most = Math.max(most, ++running);
    await (item === 0 ? lastIsDone : turn());
    if (item === 19) release();
    running--;
    return 2 * item;
  };
  expect(await collect(mapInParallel(streamOf(TWENTY), 3, double))).toEqual(TWENTY.map((item) => 2 * item));
  expect(most).toBe(3);
});

test("a parallel map fails with its item's error", async () => {
  const refuse = async (item) => (item === 7 ? Promise.reject(new Error("seven")) : item);
  await expect(collect(mapInParallel(streamOf(TWENTY), 3, refuse))).rejects.toThrow("seven");
});

test("writing behind keeps every byte of a reused chunk, through several buffers and a slow writer", async () => {
  const sums = { given: 0, written: 0 };
  function* chunks() {
    const chunk = Buffer.alloc(700_001);
    for (let count = 0; count < 60; count++) {
      sums.given = crc32(chunk.fill(`chunk ${count}`), sums.given);
      yield chunk;
    }
  }
  await writeBehind(chunks(), async (bytes) => {
    await turn();
    sums.written = crc32(bytes, sums.written);
  });
  expect(sums.written).toBe(sums.given);
});

test.each([[[1]], [[4]], [[3, 9]], [[100]]])("chunks of %j bytes are cut evenly", async (sizes) => {
  const chunks = await collect(evenlyCut(sourceOf("abcdefghijklmn", sizes), 4).chunks);
  expect(chunks.map(String)).toEqual(["abcd", "efgh", "ijkl", "mn"]);
});

test("a batch that fails gives what it has before the error", () => {
  const batches = filledBy((batch) => {
    batch.push(1, 2);
    throw new Error("third");
  });
  expect(batches.next().value).toEqual([1, 2]);
  expect(() => batches.next()).toThrow("third");
});
