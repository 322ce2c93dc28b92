import { crc32 } from "node:zlib";
import fc from "fast-check";
import { expect, test } from "vitest";
import { DataError } from "../../src/common/errors.js";
import { CapLineReader, CapLineWriter } from "../../src/formats/protobuf/cap-lines.js";
import { textLines } from "../../src/formats/text/lines.js";
import { gridLayout } from "../../src/model/grid.js";
import { collect, makePass, sourceOf } from "../support/passes.js";

const SEEDED = { seed: 1989, numRuns: 50 };
const LAYOUT = {
  grid: gridLayout({ west: -10, east: 50, south: -5, north: 45 }, 0.25),
  capDegrees: 1,
  reachDegrees: 0.5,
  blockNodes: 1,
};

function capOf([blockRow, blockColumn, count, height], number) {
  const { rejection, anomaly, ...samples } = makePass({ number, count, height: () => height });
  return { ...samples, layout: LAYOUT, blockRow, blockColumn };
}

const anyCaps = fc
  .array(fc.tuple(fc.nat(200), fc.nat(240), fc.integer({ min: 1, max: 4 }), fc.double()), { minLength: 1 })
  .map((rows) => rows.map(capOf));
const CAPS = [
  [2, 10, 1, 30],
  [2, 9, 2, 31],
  [10, 0, 1, 32],
].map(capOf);

function linesOf(caps, layout = LAYOUT) {
  const writer = new CapLineWriter(layout);
  return [...caps.map((cap) => writer.line(cap)), writer.tallyLine()].sort();
}

function read(lines, partial = false) {
  const reader = new CapLineReader("lines");
  const caps = lines.map((line) => reader.read(line)).filter(Boolean);
  reader.end(partial);
  return caps;
}

test("sorted as text, the lines give the samples back in the order of their blocks, in any chunks", () =>
  fc.assert(
    fc.asyncProperty(
      anyCaps,
      fc.integer({ min: 1, max: 500 }),
      fc.constantFrom("\n", "\r\n"),
      async (caps, size, end) => {
        const batches = await collect(textLines(sourceOf(linesOf(caps).join(end) + end, [size])));
        const found = read(batches.flatMap(({ lines }) => lines));
        const blocks = found.map((cap) => 1000 * cap.blockRow + cap.blockColumn);
        expect(blocks).toEqual(blocks.toSorted((a, b) => a - b));
        expect(found.toSorted((a, b) => a.number - b.number)).toEqual(caps);
      },
    ),
    SEEDED,
  ));

test("the tallies of merged outputs add up, and the loss of any one line is noticed", () =>
  fc.assert(
    fc.property(anyCaps, fc.nat(), (caps, place) => {
      const others = CAPS.map((cap) => ({ ...cap, mission: "other" }));
      const lines = [...linesOf(caps), ...linesOf(others)].sort();
      expect(read(lines)).toHaveLength(caps.length + others.length);
      expect(() => read(lines.toSpliced(place % lines.length, 1))).toThrow(/missing/);
    }),
    SEEDED,
  ));

test("text that is cut at any character is refused", () => {
  const text = linesOf(CAPS).join("\n").replace(/=+$/, "");
  for (let length = 0; length < text.length; length++) {
    expect(() => read(text.slice(0, length).split("\n"))).toThrow(DataError);
  }
});

test("a change to any byte of a payload or a key is refused, even in a part", () => {
  for (const line of linesOf(CAPS)) {
    const [key, payload] = [line.slice(0, 17), Buffer.from(line.slice(18), "base64")];
    const masks = fc.sample(fc.integer({ min: 1, max: 255 }), { ...SEEDED, numRuns: payload.length });
    for (const [place, mask] of masks.entries()) {
      const changed = Buffer.from(payload.map((byte, index) => (index === place ? byte ^ mask : byte)));
      expect(() => read([`${key}\t${changed.toString("base64")}`], true)).toThrow(/line 1: its checksum/);
    }
    expect(() => read([`1${line.slice(1)}`], true)).toThrow(/line 1: its checksum/);
  }
});

test("blank lines and spaces at the ends of lines change nothing", () => {
  const lines = linesOf(CAPS);
  expect(read(["", ...lines.map((line) => `${line} `), "  ", ""])).toEqual(read(lines));
  expect(() => read([lines[0], "", `${lines[0]} `], true)).toThrow(/line 3: repeats/);
});

test("a line from another output cannot stand in for a lost one", () => {
  const [foreign] = linesOf([{ ...CAPS[1], number: 99 }]);
  expect(() => read(linesOf(CAPS).with(0, foreign))).toThrow(/missing or foreign/);
});

test("a part needs no tally", () => {
  expect(read(linesOf(CAPS).slice(1, 3), true)).toEqual([CAPS[0], CAPS[2]]);
});

test("a line of a newer version asks for an upgrade", () => {
  const [key, text] = linesOf(CAPS)[0].split("\t");
  const payload = Buffer.from(text, "base64");
  payload[1] = 2;
  payload.writeUInt32LE(crc32(payload.subarray(0, -5), crc32(key)), payload.length - 4);
  expect(() => read([`${key}\t${payload.toString("base64")}`])).toThrow(/format version 2.*upgrade/);
});
