import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { Readable } from "node:stream";
import { gzipSync } from "node:zlib";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { DataError } from "../../src/common/errors.js";
import { Tally } from "../../src/common/tally.js";
import { ingest, removeFromStore } from "../../src/index.js";
import { archiveLimits, unpacked } from "../../src/io/archives/unpack.js";
import { openBytes } from "../../src/io/files/inputs.js";
import { reasonsToPassOver } from "../../src/io/passes/product-files.js";
import { readOptions, readPasses } from "../../src/io/passes/read.js";
import { openInputs } from "../../src/store/sources.js";
import { tarOf, zipOf } from "../support/archives.js";
import { collect } from "../support/passes.js";
import { scratchFolder } from "../support/scratch.js";

/** A table of one pass, whose heights are its number. */
const table = (pass) =>
  `time,lon,lat,height,pass\n${[0, 1, 2, 3].map((row) => `2020-01-0${pass}T00:00:0${row}Z,30,43.${row},${pass},${pass}\n`).join("")}`;

async function read(sources, options = {}) {
  const tally = new Tally();
  const passes = await collect(readPasses(sources, readOptions.parse(options), tally, true));
  return { heights: passes.map((pass) => [...pass.heightMetres].join("")), tally };
}

async function* piped(bytes, limits) {
  yield* unpacked(await openBytes("in", Readable.from([bytes])), { ...archiveLimits(), ...limits });
}

function folderOf(files) {
  const folder = scratchFolder();
  for (const [name, content] of Object.entries(files)) writeFileSync(join(folder, name), content);
  return folder;
}

const sentinel3 = (delay, span = "20200101T000000_20200101T005000") =>
  `S3A_SR_2_WAT____${span}_20200126T120000_3000_053_187______MAR_O_${delay}_004.SEN3`;

describe("archives", () => {
  const files = { "b/2.csv": table(2), "a/1.csv.gz": gzipSync(table(1)), README: "Read me.\n", "a/._1.csv": "\0\x05" };

  it.each([
    ["zip", zipOf],
    ["tar", tarOf],
    ["tar.gz", async (given) => gzipSync(await tarOf(given))],
    ["zip in a tar in a zip", async (given) => zipOf({ x: await tarOf({ [`${"long/".repeat(60)}y`]: zipOf(given) }) })],
  ])("reads a %s by its content, from a file, a folder or a pipe", async (_, pack) => {
    const bytes = await pack(files);
    const folder = folderOf({ download: bytes });
    for (const sources of [openInputs([folder]), openInputs([join(folder, "download")]), piped(bytes)]) {
      const { heights, tally } = await read(sources);
      expect([heights, tally.rejected]).toEqual([["1111", "2222"], { "file that is not altimetry": 1 }]);
    }
  });

  it("names the member in an error, and goes past a damaged archive only if asked", async () => {
    const bad = zipOf({ "a/1.csv": `${table(1)}2020-01-01T00:00:05Z,30,95,1,1\n` });
    await expect(read(piped(bad))).rejects.toThrow(/^in\/a\/1\.csv: line 6/);
    const folder = folderOf({ "a.zip": bad.subarray(0, 60), "b.csv": table(2) });
    await expect(read(openInputs([folder]))).rejects.toThrow(/a\.zip: the zip archive is cut or damaged/);
    const { heights, tally } = await read(openInputs([folder]), { skipBad: true });
    expect([heights, tally.rejected]).toEqual([["2222"], { "rest of a damaged file": 1 }]);
  });

  it("takes the best file of a product once, and counts the rest without a warning", async () => {
    const product = (delay, standard) =>
      zipOf({
        [`${sentinel3(delay)}/enhanced_measurement.nc`]: table(7),
        [`${sentinel3(delay)}/standard_measurement.nc`]: table(standard),
        [`${sentinel3(delay)}/reduced_measurement.nc`]: table(8),
        [`${sentinel3(delay)}/xfdumanifest.xml`]: "<xfdu/>",
      });
    const folder = folderOf({
      [`${sentinel3("NT")}.zip`]: product("NT", 1),
      [`${sentinel3("ST")}.zip`]: product("ST", 2),
    });
    const { heights, tally } = await read(openInputs([folder]));
    expect([heights, tally.warnings]).toEqual([["1111"], []]);
    expect(tally.rejected).toEqual({
      "file of a pass that a better file holds": 3,
      "file that accompanies a product": 1,
    });
  });

  const jason = (kind, end = "005600") => `JA3_${kind}_2PfP100_002_20181030_000000_20181030_${end}.nc`;
  const sentinel6 = (kind) => `S6A_P4_2__${kind}_114_109_20231217T083555_20231217T093208_F08.nc`;
  const cryosat = (kind) => `CS_OFFL_SIR_${kind}_2_20190101T000000_20190101T002000_C001.nc`;
  const hy2 = (kind) => `H2C_OPER_${kind}C_0042_0349_20210607T110055_20210607T115238.nc`;
  const atl13 = (kind, version) => `ATL13${kind}_20190101000000_00550201_${version}.h5`;
  const lakes = (kind, version) =>
    `SWOT_L2_HR_LakeSP_${kind}_007_100_EU_20231126T100000_20231126T100900_${version}_01.zip`;
  it.each([
    [[jason("GPN")], [jason("GPR"), jason("GPS"), jason("IPN", "005601")]],
    [[jason("GPN"), jason("OPN", "015600")], []],
    [
      [sentinel6("LR_STD__NT"), sentinel6("HR_RED__ST")],
      [sentinel6("LR_RED__NT"), sentinel6("LR_STD__ST")],
    ],
    [[cryosat("GOPM"), cryosat("IOPR")], [cryosat("IOPM")]],
    [[cryosat("GOP").replace("_2_", "_2__")], [cryosat("IOP").replace("_2_", "_2__"), cryosat("NOPR")]],
    [[cryosat("GOPM"), cryosat("IOP")], []],
    [[cryosat("SIN").replace("OFFL", "LTA_").replace("C001", "E001"), cryosat("LRM")], [cryosat("SIN")]],
    [[hy2("GDR_2P")], [hy2("IDR_2M"), hy2("SDR_2P")]],
    [[atl13("", "006_02")], [atl13("", "005_03"), atl13("QL", "007_01")]],
    [[lakes("Prior", "PGC0")], [lakes("Prior", "PIC0"), lakes("Obs", "PID0")]],
    [[`${sentinel3("NT")}/reduced_measurement.nc`], [`${sentinel3("NR", "20200101T001000_20200101T002000")}.zip`]],
    [["a/standard_measurement.nc", "b/reduced_measurement.nc"], ["a/reduced_measurement.nc"]],
    [
      ["lakes.dbf", "alone.shp"],
      ["lakes.shp", "lakes.shx", "lakes.prj", "lakes.shp.xml"],
    ],
  ])("keeps %j and passes over %j", (kept, others) => {
    const paths = [...others, ...kept];
    const reasons = reasonsToPassOver(paths.map((path) => ({ path, foundInFolder: false })));
    expect(paths.filter((_, index) => !reasons[index])).toEqual(kept);
  });

  it("stops at its limits, and refuses a store and a spreadsheet", async () => {
    const nested = (depth) => (depth === 0 ? table(1) : zipOf({ inner: nested(depth - 1) }));
    expect((await read(piped(nested(4)))).heights).toEqual(["1111"]);
    await expect(read(piped(nested(5)))).rejects.toThrow(/limit of archives 4 deep/);
    await expect(read(piped(zipOf(files), { members: 3 }))).rejects.toThrow(/limit of 3 members/);
    const large = zipOf({ "1.csv": table(1) + "\n".repeat(200_000) });
    await expect(read(piped(large, { unpackedBytes: 100_000 }))).rejects.toThrow(/^in\/1\.csv: .* GiB unpacked/);
    await expect(read(piped(zipOf({ "s/altistream.manifest": "" })))).rejects.toThrow(/holds a store/);
    await expect(read(piped(zipOf({ "[Content_Types].xml": "" })))).rejects.toThrow(/save a table as CSV/);
  });

  it("refuses from the end record or the directory, before any member is read", async () => {
    const first = async (bytes, limits) => {
      const { value } = await piped(bytes, limits).next();
      return value.chunks[Symbol.asyncIterator]().next();
    };
    // Only the end record says that there are so many.
    const many = zipOf(files);
    for (const fromEnd of [14, 12]) many.writeUInt16LE(60_000, many.length - fromEnd);
    await expect(first(many, { members: 59_999 })).rejects.toThrow(/^in: passes the limit of 59999 members/);
    const large = (name) => zipOf({ [name]: "\n".repeat(200_000), "1.csv": table(1) });
    await expect(first(large("2.csv"), { unpackedBytes: 100_000 })).rejects.toThrow(/^in\/2\.csv: .* GiB unpacked/);
    expect((await read(piped(large("2.xml"), { unpackedBytes: 100_000 }))).heights).toEqual(["1111"]);
  });

  it("is ingested once, and again after one of its passes is removed", async () => {
    const [folder, store] = [folderOf({ "a.zip": zipOf(files), "a.md5": "0" }), join(scratchFolder(), "store")];
    const counts = async () => (await ingest(store, folder)).tallies.ingest.counts;
    expect(await counts()).toMatchObject({ passesAdded: 2 });
    expect(await counts()).toMatchObject({ passesAdded: 0, filesSkipped: 1 });
    await removeFromStore(store, { pass: "2" });
    expect(await counts()).toMatchObject({ passesAdded: 1 });
  });

  const two = { "1.csv": table(1), second: table(2), "3.zip": zipOf({ third: table(3) }) };
  it.each([
    ["zip", zipOf, true],
    ["tar.gz", async (given) => gzipSync(await tarOf(given)), true],
    ["tar", tarOf, false],
  ])("gives all of a cut or changed %s, or a clear error", async (_, pack, hasChecksums) => {
    const whole = await pack(two);
    const damage = fc.tuple(fc.boolean(), fc.nat(whole.length - 1), fc.integer({ min: 1, max: 255 }));
    const property = fc.asyncProperty(damage, async ([isCut, offset, bits]) => {
      const bytes = Buffer.from(isCut ? whole.subarray(0, offset) : whole);
      if (!isCut) bytes[offset] ^= bits;
      const result = await read(piped(bytes)).catch((error) => error);
      if (result instanceof Error) {
        expect(result).toBeInstanceOf(DataError);
        expect(result.message).toMatch(/^in\b/);
      } else if (isCut || hasChecksums) expect(result.heights).toEqual(["1111", "2222", "3333"]);
    });
    await fc.assert(property, { seed: 15, numRuns: 100 });
  });
});
