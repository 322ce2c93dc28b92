import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { unbatched } from "../../src/common/batches.js";
import { DataError, UsageError } from "../../src/common/errors.js";
import { decodeGeodyn } from "../../src/formats/geodyn/decode.js";
import { detectGeodyn } from "../../src/formats/geodyn/detect.js";
import { encodeGeodyn } from "../../src/formats/geodyn/encode.js";
import { GEODYN_FORMS } from "../../src/formats/geodyn/forms.js";
import { readReal4, readReal8, writeReal } from "../../src/formats/geodyn/reals.js";
import { Rejection } from "../../src/model/pass.js";
import { Random } from "../../src/numerics/random.js";
import { collect, makePass, sourceOf, streamOf, strictLog } from "../support/passes.js";

const runs = { seed: 1989, numRuns: 200 };
const anyForm = fc.constantFrom(...GEODYN_FORMS);
const anySizes = fc.array(fc.integer({ min: 1, max: 700 }), { minLength: 1, maxLength: 5 });
const hex = (text) => Buffer.from(text, "hex");
const decode = (bytes, form, sizes?, log = strictLog()) =>
  collect(unbatched(decodeGeodyn(sourceOf(bytes, sizes), form, log)));
const encode = async (passes, form?) => Buffer.concat(await collect(encodeGeodyn(streamOf(passes), form)));
const column = (pieces, name) => pieces.flatMap((piece) => [...piece[name]]);
const seasat = (fields = {}) => makePass({ mission: "seasat", sigma: 0.125, height: (lon) => lon, ...fields });

function lenientLog() {
  const messages = [];
  return { ...strictLog(), messages, badRecord: (error) => messages.push(error.message) };
}

/** A big-endian record with IBM reals: noon of 1978-08-01, 800 km up, sigma 0.25 m. */
function record(changes = {}) {
  const { satellite = 7502701, day = 43721, latitude = 43e6, elevation = 25500, revolution = 7, type = 43 } = changes;
  const { fraction = "4080000000000000", range = "45c3500000000000", sigma = "40400000" } = changes;
  const bytes = Buffer.alloc(108);
  const integers = { 0: satellite, 16: day, 36: latitude, 40: 34.5e6, 68: elevation, 72: revolution };
  for (const [at, value] of Object.entries(integers)) bytes.writeInt32BE(value, Number(at));
  for (const [at, text] of Object.entries({ 20: fraction, 28: range, 44: sigma })) hex(text).copy(bytes, Number(at));
  bytes.writeInt16BE(type, 4);
  return bytes;
}
const IEEE = { fraction: "3fe0000000000000", range: "41286a0000000000", sigma: "3e800000" };
const ZERO = "00000000";

describe("IBM reals", () => {
  test.each([
    ["c276a000", -118.625],
    ["41100000", 1],
    ["3f100000", 1 / 256],
    ["00000000", 0],
  ])("%s is %d, read and written", (text, value) => {
    const bytes = Uint8Array.from(hex(text));
    const view = new DataView(bytes.buffer);
    expect(readReal4(view, 0, "ibm")).toBe(value);
    writeReal(view, 0, 4, "ibm", value);
    expect(Buffer.from(bytes).toString("hex")).toBe(text);
  });

  test("rounding carries into the next hexadecimal digit", () => {
    const view = new DataView(new ArrayBuffer(4));
    writeReal(view, 0, 4, "ibm", 1 - 2 ** -30);
    expect(view.getUint32(0)).toBe(0x41100000);
  });

  test("a long real holds any double of ordinary size exactly", () => {
    const view = new DataView(new ArrayBuffer(8));
    const exact = (value) => writeReal(view, 0, 8, "ibm", -value) && readReal8(view, 0, "ibm") === -value;
    fc.assert(fc.property(fc.double({ min: 1e-70, max: 1e70, noNaN: true }), exact), runs);
  });
});

describe("detection", () => {
  test.each(GEODYN_FORMS)("%s is recognised from one record, from a cut head and past damage", async (form) => {
    expect(detectGeodyn(await encode(await decode(record({ satellite: 1234567 }), "raw-ibm"), form))).toBe(form);
    const bytes = await encode([seasat({ start: 3600 })], form);
    expect(detectGeodyn(bytes.subarray(0, 1000))).toBe(form);
    expect(detectGeodyn(Buffer.from(bytes).fill(0xee, 0, 108))).toBe(form);
    expect(detectGeodyn(Buffer.from(bytes).fill(0xee, 100, 250))).toBe(form);
  });

  test("text, zeros and random bytes are not claimed", () => {
    const random = new Random(1);
    expect(detectGeodyn(Buffer.from("seasat,0,1,34.5,43.0\n".repeat(3000)))).toBeUndefined();
    for (const length of [0, 107, 108, 65536]) expect(detectGeodyn(Buffer.alloc(length))).toBeUndefined();
    expect(detectGeodyn(Buffer.from(Array.from({ length: 65536 }, () => random.uniform(0, 256))))).toBeUndefined();
  });

  test.each([{ sigma: ZERO }, { fraction: ZERO }, { sigma: ZERO, fraction: ZERO }, { range: ZERO, fraction: ZERO }])(
    "IBM is told from IEEE with %o",
    (zeros) => {
      expect(detectGeodyn(record(zeros))).toBe("raw-ibm");
      expect(detectGeodyn(record({ ...IEEE, ...zeros }))).toBe("raw-be");
    },
  );

  test("the ground speed tells the reals when range and sigma are zero", async () => {
    for (const form of ["raw-ibm", "raw-be"]) {
      expect(detectGeodyn(await encode([seasat({ start: 3600, sigma: Number.NaN })], form))).toBe(form);
    }
  });

  test("reals that could be either kind are an error", () => {
    const doubtful = record({ ...IEEE, range: ZERO, sigma: ZERO });
    expect(() => detectGeodyn(doubtful, "a.bin")).toThrow(/^a.bin: .*IBM or IEEE/);
  });

  test("Fortran lengths in the other byte order are an error", () => {
    expect(() => detectGeodyn(Buffer.concat([hex("6c000000"), record(), hex("6c000000")]))).toThrow(/byte order/);
  });
});

describe("decoding", () => {
  test("a record gives its fields in SI units and degrees", async () => {
    const [piece] = await decode(record(), "raw-ibm");
    expect(piece).toMatchObject({ mission: "geos-3", cycle: 0, number: 7, geodyn: { form: "raw-ibm" } });
    const names = ["timeSeconds", "longitudeDegrees", "latitudeDegrees", "heightMetres", "sigmaMetres"];
    expect(names.map((name) => piece[name][0])).toEqual([Date.UTC(1978, 7, 1, 12) / 1000, 34.5, 43, 25.5, 0.25]);
  });

  test("a new satellite or revolution starts a piece, and rejected, land and sigma-less records stay", async () => {
    const changes = [{ elevation: -1e6 }, { type: 42, sigma: "c0400000" }, { revolution: 8 }, { satellite: 99 }];
    const pieces = await decode(Buffer.concat(changes.map(record)), "raw-ibm");
    expect(pieces.map((piece) => `${piece.mission}/${piece.number}`)).toEqual(["geos-3/7", "geos-3/8", "99/7"]);
    expect([...pieces[0].rejection]).toEqual([Rejection.source, 0]);
    expect([...pieces[0].heightMetres, ...pieces[0].sigmaMetres]).toEqual([Number.NaN, 25.5, 0.25, Number.NaN]);
  });

  test("a record that spans three blocks is joined", async () => {
    const whole = record();
    const parts = [hex("00120000000e0100"), whole.subarray(0, 10), hex("00620000005e0300")];
    const bytes = Buffer.concat([...parts, whole.subarray(10, 100), hex("00100000000c0200"), whole.subarray(100)]);
    expect(detectGeodyn(bytes)).toBe("vbs");
    expect(Buffer.from((await decode(bytes, "vbs", [1]))[0].geodyn.records)).toEqual(whole);
  });

  test.each([
    [{ latitude: 91e6 }, "latitude 91"],
    [{ day: 0 }, "modified Julian day 0"],
    [{ revolution: -1 }, "revolution -1"],
    [{ fraction: "4000000000000000" }, "fraction of day 2"],
    [{ sigma: "7fc00000" }, "the standard deviation is NaN"],
  ])("%o is named by record and byte, and can be skipped", async (change, cause) => {
    const bytes = Buffer.concat([record(IEEE), record({ ...IEEE, ...change }), record(IEEE)]);
    const log = lenientLog();
    expect(column(await decode(bytes, detectGeodyn(bytes), [50], log), "heightMetres")).toEqual([25.5, 25.5]);
    expect(log.messages).toEqual([expect.stringContaining(`input: record 2 (byte 108): ${cause}`)]);
  });

  test.each([
    ["fortran-ibm", 116 + 112, "record 2 (byte 228): the Fortran record length"],
    ["vbs", 4 + 112 + 2, "record 2 (byte 116): a spanned record lacks its first"],
    ["segments-ibm", 112, "record 2 (byte 112): the record has 620 bytes"],
  ])("broken %s framing cannot be skipped", async (form, at, message) => {
    const bytes = (await encode([seasat()], form)).fill(2, at, at + 1);
    await expect(decode(bytes, form, [90], lenientLog())).rejects.toThrow(message);
  });

  test("a cut inside a record is reported once, and the records before it are kept", async () => {
    const property = fc.asyncProperty(anyForm, anySizes, fc.integer({ min: 1, max: 107 }), async (form, sizes, cut) => {
      const log = lenientLog();
      const pieces = await decode((await encode([seasat()], form)).subarray(0, -cut), form, sizes, log);
      expect(column(pieces, "timeSeconds")).toHaveLength(59);
      expect(log.messages).toEqual([expect.stringMatching(/record 60 .*cut short/)]);
    });
    await fc.assert(property, runs);
  });

  test("changed bytes and any cut give samples in range or a DataError", async () => {
    const edits = fc.array(fc.tuple(fc.nat(6000), fc.nat(255)), { maxLength: 30 });
    const property = fc.asyncProperty(anyForm, anySizes, edits, fc.nat(7000), async (form, sizes, changes, length) => {
      const bytes = (await encode([seasat()], form)).subarray(0, length);
      for (const [at, value] of changes) bytes[at] = value;
      let pieces = [];
      try {
        pieces = await decode(bytes, detectGeodyn(bytes) ?? form, sizes, lenientLog());
      } catch (error) {
        expect(error).toBeInstanceOf(DataError);
      }
      expect(column(pieces, "latitudeDegrees").every((latitude) => Math.abs(latitude) <= 90)).toBe(true);
    });
    await fc.assert(property, runs);
  });
});

describe("encoding", () => {
  test("passes survive any form, chunking and conversion", async () => {
    const counts = fc.array(fc.integer({ min: 1, max: 90 }), { minLength: 1, maxLength: 3 });
    const property = fc.asyncProperty(anyForm, anyForm, anySizes, counts, async (form, other, sizes, lengths) => {
      const passes = lengths.map((count, number) => seasat({ count, number, start: 86390 + 500 * number }));
      const bytes = await encode(passes, form);
      const pieces = await decode(bytes, form, sizes);
      for (const [name, step] of Object.entries({ timeSeconds: 1e-6, longitudeDegrees: 1e-6, heightMetres: 1e-3 })) {
        const found = column(pieces, name);
        const misses = column(passes, name).map((value, row) => Math.abs(value - found[row]));
        expect(Math.max(...misses)).toBeLessThan(0.501 * step);
      }
      expect((await encode(pieces)).equals(bytes)).toBe(true);
      expect((await encode(pieces, other)).equals(await encode(passes, other))).toBe(true);
    });
    await fc.assert(property, runs);
  });

  test("only the elevation of a source record changes", async () => {
    const source = (elevation) => record({ elevation }).fill(0xa5, 76);
    const [piece] = await decode(Buffer.concat([source(1), source(2)]), "raw-ibm");
    piece.heightMetres[0] = -28.0004;
    piece.rejection[1] = Rejection.spike;
    expect(await encode([piece])).toEqual(Buffer.concat([source(-28000), source(-1e6)]));
    expect(Buffer.from(piece.geodyn.records)).toEqual(Buffer.concat([source(1), source(2)]));
  });

  test("modern missions keep their names, and cycles stay apart, in vbs by default", async () => {
    const passes = [22, 23].map((cycle) => makePass({ mission: "jason-3", cycle, number: 109 }));
    const bytes = await encode(passes);
    expect(bytes.readInt32BE(8)).toBe(1600201);
    const names = (await decode(bytes, "vbs")).map((piece) => `${piece.mission}/${piece.number}`);
    expect(names).toEqual(["jason-3/220109", "jason-3/230109"]);
  });

  test.each([
    [{ mission: "constructor" }, /no GEODYN satellite id/],
    [{ anomaly: true }, /anomalies/],
    [{ cycle: 1, number: 10000 }, /revolution number/],
    [{ number: -1 }, /revolution number/],
    [{ height: () => -1000 }, /sample 1: height -1000/],
    [{ height: () => 3e6 }, /height 3000000/],
    [{ start: -1e9 }, /Julian day/],
  ])("a pass with %o is refused", async (fields, message) => {
    await expect(encode([seasat(fields)])).rejects.toThrow(message);
  });

  test("a real that the new form cannot hold is refused", async () => {
    const pieces = await decode(record({ sigma: "7f100000" }), "raw-ibm");
    await expect(encode(pieces, "raw-le")).rejects.toThrow(/standard deviation .* write raw-ibm/);
  });

  test("an unknown form is a usage error", async () => {
    await expect(encode([], "tape")).rejects.toThrow(UsageError);
  });
});
