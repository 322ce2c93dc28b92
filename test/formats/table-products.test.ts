import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { DataError } from "../../src/common/errors.js";
import { missionName } from "../../src/formats/decoding/missions.js";
import { NotAltimetry } from "../../src/formats/decoding/source.js";
import { encodePassCsv, encodePassNdjson } from "../../src/formats/table/encode.js";
import { parseTimeUnits, utcSeconds } from "../../src/formats/text/time-units.js";
import { collect, makePass, streamOf } from "../support/passes.js";
import { decoded, readWhole } from "../support/products.js";

const seeded = { seed: 15, numRuns: 200 };
const utc = (text) => Date.parse(`${text}Z`) / 1000;
const near = (values) => values.map((value) => expect.closeTo(value, 4));
const csv = (rows) => Buffer.from(rows.map((cells) => `${cells}\n`).join(""));

/** dBASE III, with every field 24 characters wide. */
function dbase([names, ...rows]) {
  const header = Buffer.alloc(32 * (names.length + 1) + 1);
  header.set([3, 125, 6, 9]);
  header.writeUInt32LE(rows.length, 4);
  header.writeUInt16LE(header.length, 8);
  header.writeUInt16LE(1 + 24 * names.length, 10);
  names.forEach((name, field) => {
    header.write(name, 32 * (field + 1));
    header.write("C", 32 * (field + 1) + 11);
    header[32 * (field + 1) + 16] = 24;
  });
  header[header.length - 1] = 13;
  const records = rows.map((cells) => ` ${cells.map((cell) => String(cell).padStart(24)).join("")}`);
  return Buffer.concat([header, Buffer.from(`${records.join("")}\x1a`)]);
}

describe("SWOT's lake tables", () => {
  const FILL = -999999999999;
  const LAKES = [
    ["lake_id", "time", "time_str", "wse", "wse_u", "geoid_hght", "p_lon", "p_lat", "quality_f", "ice_clim_f"],
    [11, 800000000.5, "2025-05-08T06:13:20Z", 100, 0.05, 30, 20, 45, 0, 0],
    [12, 800000000.5, "2025-05-08T06:13:20Z", 200, FILL, 31, 21, 45, 1, -999],
    [13, FILL, "no_data", FILL, FILL, FILL, 22, 45, 3, 0],
    [14, 800000001, "2025-05-08T06:13:21Z", 300, 0.05, 30, 23, 45, 2, 0],
    [15, 800000001, "2025-05-08T06:13:21Z", 300, 0.05, 30, 24, 45, 0, 2],
  ];
  const name = "SWOT_L2_HR_LakeSP_Prior_032_100_EU_20250508T061000_20250508T062000_PID0_01.dbf";

  test.each([dbase, csv])("give a level for each lake, above the ellipsoid (%o)", async (form) => {
    const { pieces, heights, column, rejected, warnings } = await decoded(form(LAKES), {}, { name });
    expect(pieces).toMatchObject(
      ["11", "12", "14", "15"].map((beam) => ({ mission: "swot", cycle: 32, number: 100, beam, tideSystem: "mean" })),
    );
    expect([heights, column("longitudeDegrees")]).toEqual([
      [130, 231, 330, 330],
      [20, 21, 23, 24],
    ]);
    expect(column("timeSeconds")[0]).toBe(utc("2025-05-08T06:13:20.5"));
    expect([rejected, warnings]).toEqual([{ "no height": 1 }, []]);
  });

  test("without the geoid's column the heights stay above it", async () => {
    expect((await decoded(csv(LAKES.map((cells) => cells.toSpliced(5, 1))))).pieces[0].aboveGeoid).toBe(true);
  });

  const sigmaOf = async (cells, options) => {
    const row = { lake_id: 1, time_str: "2025-05-08T06:13:20Z", wse: 100, p_lon: 20, p_lat: 45, ...cells };
    return (await decoded(csv([Object.keys(row), Object.values(row)]), options)).column("sigmaMetres")[0];
  };
  const SOUND = { wse_u: 0.005, wse_std: 0.15, quality_f: 0, xovr_cal_q: 0, ice_clim_f: 0, dark_frac: 0 };

  test.each([
    { wse_u: 0.1 },
    { wse_std: 1 },
    { xovr_cal_q: 2 },
    { ice_clim_f: 2 },
    { ice_dyn_f: 2 },
    { dark_frac: 0.9 },
  ])("a row with %o is kept, with over three times the error of a sound one", async (trouble) => {
    expect(await sigmaOf(SOUND)).toBeCloseTo(0.04, 2);
    expect(await sigmaOf({ ...SOUND, ...trouble })).toBeGreaterThan(0.12);
  });

  test("fills count as no trouble, and a sigma that the user names stands", async () => {
    expect(await sigmaOf({ ...SOUND, dark_frac: FILL, ice_clim_f: -999 })).toBe(await sigmaOf(SOUND));
    expect(await sigmaOf(SOUND, { columns: "sigma=wse_u" })).toBe(0.005);
  });

  test("a flag of 1 is bad before version C2 or in an unknown version, and only suspect since", async () => {
    const bad = await sigmaOf({ quality_f: 3, crid: "PID0" });
    for (const crid of ["PIC0", "PGC0", ""]) expect(await sigmaOf({ quality_f: 1, crid })).toBe(bad);
    for (const crid of ["PIC2", "PID0", "PGD0"]) expect(await sigmaOf({ quality_f: 1, crid })).toBeLessThan(bad / 2);
    const [named, old] = await Promise.all(
      [name, name.replace("PID0", "PIC0")].map((name) => decoded(dbase(LAKES), {}, { name })),
    );
    expect(old.column("sigmaMetres")[1]).toBeGreaterThan(2 * named.column("sigmaMetres")[1]);
  });

  test("a river's rows are still left out by their flags", async () => {
    const rows = [0, 2].map((flag) => [7, `2025-05-0${flag + 1}T06:13:20Z`, 100, 0.1, flag]);
    const { column, rejected } = await decoded(csv([["reach_id", "time_str", "wse", "wse_u", "reach_q"], ...rows]));
    expect([column("sigmaMetres"), rejected]).toEqual([[0.1], { "height flagged bad": 1 }]);
  });

  test("a header that a spreadsheet's user has respelled is still the product's", async () => {
    const names = LAKES[0].map((name) => name.replaceAll("_", " ").toUpperCase());
    expect((await decoded(csv(LAKES.with(0, names)))).heights).toEqual([130, 231, 330, 330]);
  });

  test("another shapefile's table is not altimetry", () =>
    expect(
      decoded(
        dbase([
          ["name", "area"],
          ["Kivu", 2700],
        ]),
      ),
    ).rejects.toThrow(NotAltimetry));

  test("a cut table is an error, and a changed one gives finite samples or an error", () =>
    fc.assert(
      fc.asyncProperty(fc.nat(), fc.array(fc.tuple(fc.nat(), fc.nat(255)), { minLength: 1 }), async (cut, changes) => {
        const bytes = dbase(LAKES);
        await expect(decoded(bytes.subarray(0, cut % (bytes.length - 1)))).rejects.toThrow(DataError);
        for (const [at, byte] of changes) bytes[at % (cut % 2 ? 80 : bytes.length)] = byte;
        const outcome = await decoded(bytes).catch((error) => error);
        if (outcome instanceof Error) expect(outcome).toBeInstanceOf(DataError);
        else expect(outcome.heights.every(Number.isFinite)).toBe(true);
      }),
      seeded,
    ));
});

test("Copernicus's long table gives one anomaly's values, and not its elevations", async () => {
  const rows = [0, 1, 2].flatMap((step) =>
    Object.entries({ dac: 9, sla_filtered: 0.2, sla_unfiltered: 0.1 }).map(([variable, value]) => [
      ...[variable, "j3n", `2020-03-01T00:00:0${step}Z`, 30, 42 + step / 20, 0, value, step === 2 ? 4 : 1],
    ]),
  );
  const bytes = csv(["variable,platform_id,time,longitude,latitude,elevation,value,value_qc", ...rows]);
  expect(await decoded(bytes)).toMatchObject({
    heights: [0.1, 0.1],
    pieces: [{ mission: "jason-3", anomaly: true }],
    rejected: { "not sla_unfiltered": 6, "height flagged bad": 1 },
    warnings: [],
  });
});

test.each([
  ["time in Modified Julian Days [days since 1858-11-17 00:00:00 UTC]", 58428.5],
  ["time [yymmddhhmmss]", 181106120000],
  ["time since 2000 [seconds since 2000-01-01 00:00:00 UTC]", 594820800],
])("rads2asc's %s is a time, and its satellite has the usual name", async (column, time) => {
  const names = [column, "latitude [degrees_north]", "longitude [degrees_east]", "sea level anomaly [m]"];
  const header = names.map((name, index) => `# Col  ${index + 1}    = ${name}`);
  const bytes = csv([
    "# RADS_ASC",
    "# Satellite = SNTNL-3A",
    "# Cycle     = 1",
    "# Pass      = 2",
    ...header,
    `${time} 10 20 0.1`,
  ]);
  for (const mission of ["sentinel-3a", "S3A"]) {
    const { passes } = await readWhole(bytes, { mission });
    expect([passes[0].mission, passes[0].timeSeconds[0]]).toEqual(["sentinel-3a", utc("2018-11-06T12:00")]);
  }
});

describe("any table", () => {
  test("a height can be a sum of columns, each with its own unit and fills", async () => {
    const rows = ["1336000,1335900,-2000", "1336000,1335900,32767000", "1336000,1335900,-9999", "1336000,5,0"];
    const bytes = csv(["mjd,lon,lat,alt,range-ku,dry [mm]", ...rows.map((row, step) => `5700${step},1,2,${row}`)]);
    for (const columns of ["height=alt-range-ku-dry", "height=4 - 5 - 6"])
      expect(await decoded(bytes, { columns })).toMatchObject({
        heights: near([102]),
        rejected: { "no height": 1, "range far from any water": 2 },
      });
    await expect(decoded(bytes, { columns: "height=alt-wet" })).rejects.toThrow(/asks for "wet"/);
  });

  test("parallel beams keep their shared times, each in a pass of its own", async () => {
    const beams = ["gt1l", "gt1r", "gt2l", "gt2r", "gt3l", "gt3r"];
    const rows = [0, 1, 2].flatMap((step) =>
      beams.map((beam, at) => `2020-03-01T00:00:0${step}Z,7,${beam},${30 + at / 50},${42 + step / 20},1`),
    );
    const { pieces } = await decoded(csv(["time,rgt,beam,lon,lat,height", ...rows]));
    const times = [0, 1, 2].map((step) => utc("2020-03-01T00:00") + step);
    expect(pieces.map(({ beam, number, timeSeconds }) => [beam, number, ...timeSeconds])).toEqual(
      beams.map((beam) => [beam, 7, ...times]),
    );
  });

  test.each([encodePassCsv, encodePassNdjson])("beams come back from %o, whichever pass is first", async (encode) => {
    for (const beams of [
      ["gt1l", undefined, "gt2r"],
      [undefined, "gt1l"],
    ]) {
      const text = (await collect(encode(streamOf(beams.map((beam) => ({ ...makePass({ count: 2 }), beam })))))).join(
        "",
      );
      expect((await decoded(Buffer.from(text))).pieces.map(({ beam }) => beam)).toEqual(beams);
      if (encode === encodePassCsv) expect(text.split("\n")[0].endsWith(",beam")).toBe(beams[0] !== undefined);
    }
  });

  test("rows without a height are counted only within the region", async () => {
    const bytes = csv(["mjd,lon,lat,height", "57000,1,2,3", "57001,1,2,", "57002,9,2,"]);
    expect((await readWhole(bytes, { region: "0/5/0/5" })).rejected).toEqual({
      "no height": 1,
      "outside the region": 1,
    });
  });

  test.each([
    "t [TAI seconds since 2000-01-01],lon,lat,height",
    "# TAI seconds since 00:00:00 1-Jan-2000, as in the product\ntime,lon,lat,height",
    "time,lon,lat,height\nTAI seconds since 2000-01-01,,,",
  ])("an epoch and a time scale are found in %j", async (header) =>
    expect((await decoded(csv([header, "32,1,2,3"]))).column("timeSeconds")).toEqual([utc("2000-01-01T00:00")]),
  );
});

describe("shared rules", () => {
  test.each([
    "UTC seconds since 00:00:00 1-Jan-2000",
    "seconds since 2000-1-1 0:0:0",
    "seconds since 2000-01-01 00:00:00.0 0:00",
    "seconds since 1999-12-31 18:00:00 -6:00",
    "seconds since 2000-01-01 00:00:00 (UTC)",
    "Seconds since January 1, 2000 00:00 GMT",
    "seconds since midnight 1 January 2000",
    "seconds since 2000-01-01 00Z",
    "seconds since 01/01/2000",
    "seconds since 2000-01",
    "seconds since 2000.0",
    "seconds_since_2000",
    "secs ref 20000101T0000",
    "s @ 20000101",
    "1000 ms after 2000-01-01T00:00:00+00:00",
  ])("%s", (text) => expect(parseTimeUnits(text)).toEqual({ secondsPerUnit: 1, epochSeconds: 946684800 }));

  test("an epoch whose day could be its month is refused", () =>
    expect(parseTimeUnits("days since 06/01/1980")).toBeUndefined());

  test("TAI and GPS times lose the leap seconds of their day", () => {
    const tai = parseTimeUnits("seconds since 1970-01-01 TAI");
    for (const [time, ahead] of [
      ["2010-07-01T00:00", 34],
      ["2016-12-31T23:59:59", 36],
      ["2017-01-01T00:00", 37],
    ])
      expect(utcSeconds(tai, utc(time) + ahead)).toBe(utc(time));
    expect(utcSeconds(parseTimeUnits("gps"), 1198800018)).toBe(utc("2018-01-01T00:00"));
  });

  test("changed units are refused or finite", () =>
    fc.assert(
      fc.property(fc.nat(40), fc.nat(9), fc.string(), (at, count, text) => {
        const units = parseTimeUnits([..."UTC seconds since 00:00:00 1-Jan-2000"].toSpliced(at, count, text).join(""));
        return !units || Number.isFinite(units.epochSeconds + units.secondsPerUnit);
      }),
      seeded,
    ));

  test.each(
    Object.entries({
      CRYOSAT2: "cryosat-2",
      Cryosat: "cryosat-2",
      ENVISAT1: "envisat",
      "GFO-1": "gfo",
      "SNTNL-6B": "sentinel-6b",
      s6a_lr: "sentinel-6a",
      h2b: "hy-2b",
      "Jason 3": "jason-3",
      "Jason-1 geodetic": "jason-1 geodetic",
      "my boat": "my boat",
    }),
  )("the mission %s is %s", (given, name) => expect(missionName(given)).toBe(name));
});
