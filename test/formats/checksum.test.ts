import { expect, test } from "vitest";
import { checksumOf } from "../../src/formats/protobuf/checksum.js";

/** The published check value of CRC-32, which is that of the ASCII digits 1 to 9. */
const CHECK_VALUE = 0xcbf43926;

test("gives CRC-32's check value wherever the message is cut in two", () => {
  const digits = Buffer.from("123456789");
  for (let cut = 0; cut <= digits.length; cut++)
    expect(checksumOf(digits.subarray(cut), checksumOf(digits.subarray(0, cut)))).toBe(CHECK_VALUE);
});

test("an empty array leaves the checksum as it was, even with no memory behind it", () => {
  for (const empty of [Buffer.alloc(0), new Uint8Array(new ArrayBuffer(0)), new Uint8Array(new Float64Array(0).buffer)])
    expect(checksumOf(empty, CHECK_VALUE)).toBe(CHECK_VALUE);
});
