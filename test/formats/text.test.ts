import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { cellText, csvText } from "../../src/formats/text/csv-text.js";
import { decodeText, looksLikeText } from "../../src/formats/text/decode.js";
import { delimitedRows } from "../../src/formats/text/delimited.js";
import { textLines } from "../../src/formats/text/lines.js";
import { parseNumber } from "../../src/formats/text/number.js";
import { isoTime, parseTime } from "../../src/formats/text/time.js";
import { parseTimeUnits } from "../../src/formats/text/time-units.js";
import { collect, sourceOf } from "../support/passes.js";

const seeded = { seed: 7, numRuns: 200 };
const chunkSizes = fc.array(fc.integer({ min: 1, max: 40 }), { minLength: 1, maxLength: 5 });
const textOf = async (bytes, sizes) => (await collect(decodeText(sourceOf(bytes, sizes)))).join("");
const utf16 = (text) => Buffer.from(text, "utf16le");

/** Endless input that counts what is taken and notes being closed. */
function endless(start, repeated) {
  const seen = { bytes: 0, closed: false };
  const chunk = Buffer.alloc(65536, repeated);
  async function* chunks() {
    try {
      yield Buffer.from(start);
      for (; seen.bytes < 300e6; seen.bytes += chunk.length) yield chunk;
    } finally {
      seen.closed = true;
    }
  }
  return { seen, source: { name: "big", chunks: chunks() } };
}

describe("decoding", () => {
  const text = "longitude (°), height – “µ” €\n1,2\n";
  test.each([
    ["UTF-8", Buffer.from(text)],
    ["UTF-8 with a mark", Buffer.from(`\uFEFF${text}`)],
    ["UTF-16LE with a mark", utf16(`\uFEFF${text}`)],
    ["UTF-16BE with a mark", utf16(`\uFEFF${text}`).swap16()],
    ["UTF-16LE", utf16(text)],
    ["UTF-16BE", utf16(text).swap16()],
    ["Windows-1252", Buffer.from("longitude (\xb0), height \x96 \x93\xb5\x94 \x80\n1,2\n", "latin1")],
  ])("%s is recognised as text and decoded", async (_, bytes) => {
    expect(looksLikeText(bytes)).toBe(true);
    expect(await textOf(bytes, [3])).toBe(text);
  });

  test("nothing, zeros and binary numbers are not text", () => {
    const reals = Buffer.from(Float64Array.from({ length: 100 }, (_, index) => Math.sin(index)).buffer);
    expect([Buffer.alloc(0), Buffer.alloc(999), reals].map(looksLikeText)).toEqual([false, false, false]);
  });

  test("any bytes give the same text however they are cut", () =>
    fc.assert(
      fc.asyncProperty(
        fc.uint8Array({ maxLength: 99 }),
        fc.string({ unit: "binary" }),
        chunkSizes,
        async (a, b, sizes) => {
          const bytes = Buffer.concat([Buffer.alloc(512, "x"), a, Buffer.from(b), a]);
          expect(await textOf(bytes, sizes)).toBe(await textOf(bytes));
        },
      ),
      seeded,
    ));
});

describe("lines", () => {
  test("any line ends and any chunking give the lines and their numbers", () =>
    fc.assert(
      fc.asyncProperty(
        fc.string({ unit: fc.constantFrom("a", "é", "\r", "\n"), maxLength: 60 }),
        chunkSizes,
        async (tail, sizes) => {
          const text = `${"x".repeat(512)}${tail}z`;
          const lines = [];
          for await (const batch of textLines(sourceOf(text, sizes))) {
            expect(batch.firstLine).toBe(lines.length + 1);
            lines.push(...batch.lines);
          }
          expect(lines).toEqual(text.split(/\r\n|\r|\n/));
        },
      ),
      seeded,
    ));

  test("a line with no end is refused after little more than the limit", async () => {
    const { seen, source } = endless("a\n", "1");
    await expect(collect(textLines(source))).rejects.toThrow(/big: line 2: .*1 MiB/);
    expect(seen.bytes).toBeLessThan(1.2e6);
    expect(seen.closed).toBe(true);
  });

  test("so is a quote that never closes", async () => {
    const { seen, source } = endless('a,b\n1,2\n"1,2\n', "3,4\n");
    await expect(collect(delimitedRows(source, (cells) => cells[0] === "a"))).rejects.toThrow(/line 3: a quote/);
    expect(seen.bytes).toBeLessThan(1.2e6);
    expect(seen.closed).toBe(true);
  });
});

describe("numbers", () => {
  test.each(["", " ", "0x10", "0b1", "1e999", "Infinity", "NaN", "1,5", "1 2", "1e", ".", "1_000", "--1"])(
    "%j is not a number",
    (text) => expect(parseNumber(text)).toBeUndefined(),
  );

  test("Fortran exponents, signs, spaces and decimal commas are read", () => {
    expect(["0.77D+02", " -.5 ", "+3.", "−2e-1"].map((text) => parseNumber(text))).toEqual([77, -0.5, 3, -0.2]);
    expect(["1,5", "1.5"].map((text) => parseNumber(text, "comma"))).toEqual([1.5, undefined]);
  });
});

describe("times", () => {
  // From `date -u -d '2015-03-19 19:41:45' +%s`.
  const instant = 1426794105;
  test.each([
    "2015-03-19T19:41:45Z",
    "2015-03-19 19:41:45",
    "2015/3/19 19:41:45 UTC",
    "2015-03-20T01:11:45+05:30",
    "2015-03-19 14:41:45 -0500",
    "20150319T194145Z",
    "20150319194145",
    "2015-078T19:41:45",
    "19.03.2015 19:41:45,000",
    "19-Mar-2015 19:41:45",
    "19MAR2015:19:41:45",
    "March 19th, 2015, 7:41:45 PM",
    "Thu, 19 Mar 2015 19:41:45 GMT",
    "Thu Mar 19 19:41:45 UTC 2015",
  ])("%s is read", (text) => expect(parseTime(text)).toBe(instant));

  test.each([
    "2015-02-29",
    "2015-13-01",
    "2015-03-19T25:00",
    "2015-03-19 12:00 CET",
    "03/04/2015",
    "2015-366",
    "12",
    "",
  ])("%j is refused", (text) => expect(parseTime(text)).toBeUndefined());

  test("the order settles a date with slashes", () => {
    expect(["dmy", "mdy", "ymd"].map((order) => isoTime(parseTime("03/04/05", order)).slice(0, 10))).toEqual([
      "2005-04-03",
      "2005-03-04",
      "2003-04-05",
    ]);
  });

  test("microseconds are written only where there are some, and rounding carries", () => {
    expect([0.5, 0.000012, 59.9999999, -0.25].map(isoTime)).toEqual([
      "1970-01-01T00:00:00.500Z",
      "1970-01-01T00:00:00.000012Z",
      "1970-01-01T00:01:00.000Z",
      "1969-12-31T23:59:59.750Z",
    ]);
  });

  test.each([
    ["days since 2000-01-01 12:00", 86400, 946728000],
    ["seconds since 1985-01-01 00:00:00.0 UTC", 1, 473385600],
    ["Hours since 1950-1-1 0:0:0", 3600, -631152000],
    ["ms since 1970-01-01T00:00:00 -6:00", 0.001, 21600],
    ["mjd", 86400, -3506716800],
  ])("the units %s are read", (text, secondsPerUnit, epochSeconds) =>
    expect(parseTimeUnits(text)).toEqual({ secondsPerUnit, epochSeconds }),
  );

  test.each(["months since 2000-01-01", "days since launch", "days since 0001-01-01", "seconds"])(
    "the units %s are refused",
    (text) => expect(parseTimeUnits(text)).toBeUndefined(),
  );
});

describe("delimited rows", () => {
  test("rows keep their line numbers past titles, comments and cells that span lines", async () => {
    const text = 'Points\n\nname;x;y\n# note\n"a\nb";1;2\n;;\nc;3;4\n';
    const batches = await collect(delimitedRows(sourceOf(text), (cells) => cells.includes("x")));
    expect(batches[0].header).toEqual({ line: 3, cells: ["name", "x", "y"] });
    expect(batches.flatMap(({ rows }) => rows.map(({ line, cells }) => [line, ...cells]))).toEqual([
      [5, "a\nb", "1", "2"],
      [8, "c", "3", "4"],
    ]);
  });

  test("any text comes back from its cell, which is never a formula", () =>
    fc.assert(
      fc.asyncProperty(fc.string({ unit: fc.constantFrom(..."a1 '\"=+-@,;#>%/\n\té") }), async (value) => {
        const cell = csvText(value);
        expect(cell).not.toMatch(/^"?\s*[=+\-@]/);
        const text = `name,x,y\n${cell},1,2\n`;
        const batches = await collect(delimitedRows(sourceOf(text), (cells) => cells[0] === "name"));
        expect(batches.flatMap(({ rows }) => rows.map(({ cells }) => cellText(cells[0])))).toEqual([value]);
      }),
      { ...seeded, numRuns: 1000 },
    ));
});
