import fc from "fast-check";
import { afterEach, describe, expect, test, vi } from "vitest";
import { unbatched } from "../../src/common/batches.js";
import { DataError } from "../../src/common/errors.js";
import { NotAltimetry } from "../../src/formats/decoding/source.js";
import { decodeTable } from "../../src/formats/table/decode.js";
import { encodePassCsv, encodePassNdjson } from "../../src/formats/table/encode.js";
import { passLabel, UNNUMBERED } from "../../src/model/pass.js";
import { parseOptions } from "../../src/stages/options/schema.js";
import { tableOptions } from "../../src/stages/read/table-options.js";
import { collect, makePass, sourceOf, streamOf, strictLog } from "../support/passes.js";

const START = 1426750905; // 2015-03-19T07:41:45Z
const TRUTH = Array.from({ length: 30 }, (_, row) => ({
  pass: row < 15 ? 3 : 16,
  time: START + row * 1.25,
  lon: 30.5 + row / 16,
  lat: -1.25 + row / 8,
  height: 20.125 + row / 4,
}));

const iso = (row) => new Date(row.time * 1000).toISOString();
const clock = (row) => iso(row).slice(11, -1);
const body = (cells, delimiter = ",") => TRUTH.map((row) => `${cells(row).join(delimiter)}\n`).join("");
const plain = (row) => [row.pass, iso(row), row.lon, row.lat, row.height.toFixed(3)];
const timed = (name, time, delimiter = ",") =>
  `${["pass", name, "lon", "lat", "height"].join(delimiter)}\n${body((row) => plain(row).with(1, time(row)), delimiter)}`;
const CLEAN = timed("time", iso);
const SHORT = "time,lon,lat,height\n2015-03-19T07:41:45Z,";
const segments = (cells) =>
  TRUTH.map((row, index) => `${index % 15 ? "" : "> a pass\n"}${cells(row).join(" ")}\n`).join("");

async function read(text, options = {}, log = strictLog(), sizes = undefined) {
  const passes = await collect(unbatched(decodeTable(sourceOf(text, sizes), options, log)));
  const samples = passes.flatMap((pass) =>
    Array.from(pass.timeSeconds, (time, row) => ({
      pass: pass.number,
      time: Math.round(time * 1000) / 1000,
      lon: +pass.longitudeDegrees[row].toFixed(9),
      lat: +pass.latitudeDegrees[row].toFixed(9),
      height: +pass.heightMetres[row].toFixed(9),
    })),
  );
  return { passes, samples, tally: log.tally };
}

function lenientLog() {
  const errors = [];
  return { ...strictLog(), errors, badRecord: (error) => errors.push(error.message) };
}

const FORMS = {
  commas: [CLEAN],
  tabs: [CLEAN.replaceAll(",", "\t")],
  bars: [CLEAN.replaceAll(",", " | ")],
  spaces: [CLEAN.replaceAll(",", "   ").replace(/^(?=.)/gm, " ")],
  "semicolons and decimal commas": [CLEAN.replaceAll(",", ";").replaceAll(".", ",")],
  "spaces and decimal commas": [CLEAN.replaceAll(",", " ").replaceAll(".", ",")],
  "quoted decimal commas": [CLEAN.replace(/[^,\n]+/g, '"$&"').replaceAll(".", ",")],
  "quotes after spaces": [CLEAN.replace(/[^,\n]+/g, ' "$&"')],
  "UTF-16 and CRLF": [Buffer.from(`\uFEFF${CLEAN.replaceAll("\n", "\r\n")}`, "utf16le")],
  "Windows-1252 and CR": [Buffer.from(CLEAN.replace("lon,lat", "Lon (°E),Lat (°N)").replaceAll("\n", "\r"), "latin1")],
  "no last line end": [CLEAN.trimEnd()],
  "titles, comments and empty rows": [
    `Time, latitude, longitude, and so on\nRegion,30,33,-2,3\n"Draft\n\n${CLEAN.replace("\n16,", "\n,,,,\n# next\n \n16,")}`,
  ],
  "long names": [`Track,UTC Time,Longitude (deg),LATITUDE [degrees_north],SSH [m]\n${body(plain)}`],
  "long names between spaces": [`Track  UTC Time  Longitude (deg)  Latitude (deg)  SSH [m]\n${body(plain, " ")}`],
  "long names between single spaces": [`Track UTC Time Longitude (deg) Latitude (deg) SSH [m]\n${body(plain, " ")}`],
  centimetres: [`pass,time,lon,lat,ssh_cm\n${body((row) => plain(row).with(4, row.height * 100))}`],
  "a row of units": [`pass,time,lon,lat,ssh\n,UTC,deg,deg,mm\n${body((row) => plain(row).with(4, row.height * 1000))}`],
  hemispheres: [CLEAN.replace(/,-([\d.]+)/g, ",$1°S")],
  "an anomaly beside the height": [`sla,pass,time,lon,lat,ssh\n${body((row) => [0.1, ...plain(row)])}`],
  "an anomaly and a mean surface": [
    `mss,pass,time,lon,lat,sla\n${body((row) => [20, ...plain(row).with(4, row.height - 20)])}`,
  ],
  "a header in a comment": [`# made by hand\n# pass, time, lon, lat, height\n${body(plain, " ")}`],
  "two files joined, with other orders": [
    `${CLEAN.split("\n").slice(0, 16).join("\n")}\n\uFEFFpass,time,lat,lon,height\n${body((row) =>
      plain(row).with(2, row.lat).with(3, row.lon),
    )
      .split("\n")
      .slice(15)
      .join("\n")}`,
  ],
  "no header": [body((row) => [...plain(row), "x"]), { columns: "pass,time,lon,lat,height,-" }],
  "no header, and a space in the time": [
    body(plain, " ").replaceAll("T", " "),
    { columns: "pass,time,lon,lat,height" },
  ],
  "unknown names": [
    `Spur;Zeit;Länge;Breite;Höhe\n${body(plain, ";")}`,
    { columns: "pass=spur,time=2,lon=Länge,lat=Breite,height=Höhe" },
  ],
  NDJSON: [TRUTH.map((row) => `${JSON.stringify({ ...row, time: iso(row), flags: [1] })}\n`).join("")],
  "times with no zone between spaces": [timed("time", (row) => `2015-03-19 ${clock(row)}`, " ")],
  "month names between tabs": [timed("time", (row) => `19 Mar 2015 ${clock(row)}`, "\t")],
  "month names between spaces": [timed("time", (row) => `19 Mar 2015 ${clock(row)}`, " ")],
  "day first": [timed("time", (row) => `19/03/2015 ${clock(row)}`)],
  "month first": [timed("time", (row) => `3/19/2015 ${clock(row)} AM`)],
  "two-digit years": [timed("time", (row) => `19/03/15 ${clock(row)}`), { dateOrder: "dmy" }],
  "a zone in the header": [timed("Time (UTC+3)", (row) => iso({ time: row.time + 10800 }).slice(0, -1))],
  "date and time apart": [timed("Date,Time", (row) => `2015-03-19,${clock(row)}`)],
  "six columns of time": [
    timed("year,month,day,hour,minute,second", (row) => iso(row).slice(0, -1).replace(/[-T:]/g, ",")),
  ],
  "day of year and seconds of day": [timed("year,doy,sod", (row) => `2015,78,${row.time % 86400}`)],
  "packed digits": [timed("time", (row) => iso(row).replace(/[-T:Z]/g, ""))],
  MJD: [timed("MJD", (row) => row.time / 86400 + 40587)],
  "Julian days": [timed("time (JD)", (row) => row.time / 86400 + 2440587.5)],
  "decimal years": [timed("decimal_year", (row) => 2015 + (row.time - 1420070400) / (365 * 86400))],
  "seconds from an epoch": [timed("time [seconds since 2000-01-01 00:00:00]", (row) => row.time - 946684800)],
  "an epoch in the name": [timed("days_since_1950-01-01", (row) => row.time / 86400 + 7305)],
  "an epoch in a comment": [`# time in seconds since 1985-01-01\n${timed("time", (row) => row.time - 473385600)}`],
  "an epoch as an option": [timed("time", (row) => row.time), { timeUnits: "unix" }],
};

describe.each(["UTC", "America/New_York"])("with the clock on %s", (zone) => {
  afterEach(() => vi.unstubAllEnvs());
  test.each(Object.keys(FORMS))("a table with %s gives the clean samples", async (form) => {
    vi.stubEnv("TZ", zone);
    const { samples, passes, tally } = await read(...FORMS[form]);
    expect(samples).toEqual(TRUTH);
    expect(passes.map(({ anomaly }) => anomaly)).toEqual([false, false]);
    expect(tally.rejected).toEqual({});
  });
});

describe("passes", () => {
  test("what a table does not say has a default", async () => {
    const [pass] = (await read(`${SHORT}1,2,3\n`)).passes;
    expect(pass).toMatchObject({ mission: "unknown", cycle: 0, number: UNNUMBERED, anomaly: false });
    expect(pass.sigmaMetres[0]).toBeNaN();
  });

  test("mixed rows give one piece a pass, in order of first appearance", async () => {
    const rows = [" SARAL ,2,7", "7502701.0,0,7", "saral,2.0,7", "saral,,c0022p0003"];
    const text = `mission,cycle,pass,mjd,lon,lat,sla\n${rows.map((row, index) => `${row},5700${index},1,2,${index}\n`).join("")}`;
    const { passes } = await read(text);
    expect(passes.map((pass) => [passLabel(pass), pass.anomaly, ...pass.heightMetres])).toEqual([
      ["saral/2/7", true, 0, 2],
      ["geos-3/0/7", true, 1],
      ["saral/22/3", true, 3],
    ]);
  });

  test("ids that are text keep passes apart, with the same number in every file", async () => {
    const numbers = async (first, second) =>
      (await read(CLEAN.replace(/^3,/gm, `${first},`).replace(/^16,/gm, `${second},`))).passes.map(
        ({ number }) => number,
      );
    const [a, b] = await numbers("12a", "12b");
    expect(a).not.toBe(b);
    expect(await numbers("12b", "12a")).toEqual([b, a]);
  });

  test("GMT segments are numbered as they come", async () => {
    const { samples } = await read(
      segments((row) => plain(row).slice(1)),
      { columns: "time,lon,lat,height" },
    );
    expect(samples).toEqual(TRUTH.map((row) => ({ ...row, pass: row.pass === 3 ? 1 : 2 })));
  });

  test("segments with no times get them 1 s apart, with a warning, and not those of another file", async () => {
    const text = `# x y z\n${segments((row) => plain(row).slice(2))}`;
    const { samples, tally } = await read(text);
    expect(samples[14].time - samples[0].time).toBe(14);
    expect(samples[15].time - samples[14].time).toBeGreaterThan(3600);
    expect(tally.warnings.join()).toMatch(/made up/);
    const other = await read(text.replace("20.125", "21.125"));
    expect(Math.abs(other.samples[0].time - samples[0].time)).toBeGreaterThan(86400);
  });

  test("heights on TOPEX are lowered by 0.7 m, and anomalies are not", async () => {
    expect((await read(`${SHORT}1,0,3\n`, { ellipsoid: "topex" })).samples[0].height).toBeCloseTo(2.3, 6);
    expect((await read(`${SHORT.replace("height", "ssha")}1,0,3\n`, { ellipsoid: "topex" })).samples[0].height).toBe(3);
  });

  test("pieces come before the input has been read, and stopping closes it", async () => {
    let [chunksRead, closed] = [0, false];
    async function* chunks() {
      try {
        for (yield Buffer.from(CLEAN); ; chunksRead++) yield Buffer.from(body(plain));
      } finally {
        closed = true;
      }
    }
    for await (const _ of decodeTable({ name: "endless", chunks: chunks() }, {}, strictLog())) break;
    expect(chunksRead).toBeLessThan(200);
    expect(closed).toBe(true);
  });
});

describe("rads2asc text", () => {
  const pass = (number, equator, columns, rows) =>
    [
      "# RADS_ASC",
      "# Satellite = JASON-2",
      "# Phase     = a",
      "# Cycle     = 045",
      `# Pass      = ${number}`,
      `# Equ_time  =  ${equator} (2009-09-21 00:00:00.000000)`,
      ...[
        "time relative to equator crossing [s]",
        "latitude [degrees_north]",
        "longitude [degrees_east]",
        ...columns,
      ].map((name, index) => `# Col  ${index + 1}    = ${name}`),
      ...rows,
      "",
    ].join("\n");
  const anomalies = pass(
    "0109",
    "780105600.500000",
    ["sea level anomaly [m]"],
    [" -10.25 0.0 30.5 0.1234", " -9.25 0.1 30.6 NaN"],
  );
  const heights = pass(
    "0110",
    "780109000.000000",
    ["sea level anomaly [m]", "DTU15 mean sea surface height [m]"],
    ["5.0 0.0 -20.0 0.25 30.0"],
  );

  test("each pass has its own name, time origin and columns, and heights move from TOPEX", async () => {
    const { passes, samples, tally } = await read(`${anomalies}\n${heights}`);
    expect(passes.map((one) => [passLabel(one), one.anomaly])).toEqual([
      ["jason-2/45/109", true],
      ["jason-2/45/110", false],
    ]);
    expect(samples).toEqual([
      { pass: 109, time: 473385600 + 780105590.25, lon: 30.5, lat: 0, height: 0.1234 },
      { pass: 110, time: 473385600 + 780109005, lon: -20, lat: 0, height: expect.closeTo(29.55, 6) },
    ]);
    expect(tally.rejected).toEqual({ "no height": 1 });
  });

  test("a cut in a row or a header is noticed", async () => {
    await expect(read(heights.slice(0, -4))).rejects.toThrow(/line 12: .*cut short/);
    await expect(read(anomalies + heights.slice(0, 60))).rejects.toThrow(/cut short/);
  });
});

describe("missing and bad values", () => {
  test.each(["", "NaN", "n/a", "#N/A", "-9999", "9999.9", "-999", "32767", "214748.3647", "9.96921e36", "42.5"])(
    "a height of %j is left out and counted",
    async (cell) => {
      const { samples, tally } = await read(CLEAN.replace("20.125", cell), { fill: 42.5 });
      expect(samples).toEqual(TRUTH.slice(1));
      expect(tally.rejected).toEqual({ "no height": 1 });
    },
  );

  test("real heights that resemble fill values are kept", async () => {
    expect((await read(`${SHORT}1,2,999\n`)).samples[0].height).toBe(999);
    expect((await read(`${SHORT.replace("height", "ssh_mm")}1,2,32767\n`)).samples[0].height).toBe(32.767);
  });

  test("a spreadsheet error in the first column is not taken for a comment", async () => {
    const { tally } = await read("lon,lat,height,mjd\n1,2,3,57000\n#N/A,2,3,57001\n");
    expect(tally.rejected).toEqual({ "no position": 1 });
  });

  test("bad rows can be skipped, each with its line", async () => {
    const log = lenientLog();
    const { samples } = await read(CLEAN.replace("20.125", "x").replace(",20.375", ""), {}, log);
    expect(samples).toEqual(TRUTH.slice(2));
    expect(log.errors).toEqual([
      expect.stringMatching(/line 2: column 5 \(height\): "x"/),
      expect.stringMatching(/line 3: 4 cells/),
    ]);
  });

  test.each([
    [timed("time", (row) => `03/04/2015 ${clock(row)}`), /line 2: .*"03\/04\/2015.*ambiguous.*--date-order/],
    [timed("time", (row) => row.time), /line 2: .*"1426750905".*--time-units/],
    [timed("time", clock), /has no date/],
    [timed("Time (local)", iso), /not in UTC/],
    [timed("mjd", (row) => row.time), /line 2: .*years 1900 and 2200/],
    [body(plain), /line 1: no header.*--columns/],
    [body(plain) + CLEAN, /line 1: no header/],
    [`a,b,c,d,e\n${body(plain)}`, /line 1: the names "a, b, c, d, e".*--columns/],
    [CLEAN.replace("pass", "ssh"), /line 1: both "ssh" and "height".*--columns height=1/],
    [CLEAN.replace("height", "depth"), /no height column.*"depth"/],
    ["lon,lat,height\n1,2,3\n", /no time column/],
    ["mjd,lon,lat,ssh_cm,sigma\n57000,1,2,3,4\n", /"sigma" has no unit/],
    ["mjd;lon;lat;ssh\n57000;1.5;2.5;1,234\n", /line 2: .*"1,234".*--decimal comma/],
    [`${SHORT}1,5,2,5,3,5\n`, /line 2: 7 cells where 4/],
    [`${SHORT}1,95,3\n`, /line 2: column 3 \(lat\): "95" is outside/],
    [`${SHORT}1,2,26451\n`, /"26451" is outside.*unit/],
    [`${SHORT}a,b,c\n`, /line 2: .*"a" is not a number/],
    [CLEAN.slice(0, -2), /line 31: the file seems cut short/],
    [FORMS.NDJSON[0].slice(0, -9), /line 30: .*not a whole JSON object/],
    [JSON.stringify(TRUTH, null, 1), /one whole object a line/],
    ["\n", /is empty/],
    ["lon,mjd,lat,ssh\n1.5,57 000.5,2.5,3.5\n", /line 2: .*thousands separator/],
    ["# note\n".repeat(1000) + CLEAN, /line 1000: .*shorten the comments/],
  ])("what is ambiguous or broken names its cause, and is not skipped as prose (%#)", async (text, message) => {
    const error = await read(text).catch((thrown) => thrown);
    expect(error.message).toMatch(message);
    expect([error instanceof DataError, error instanceof NotAltimetry]).toEqual([true, false]);
  });

  test.each([
    "# Data\n\nEach file has time, lon, lat and height.\nCycles 22 to 30 of 2015.\n",
    `Our files look like this:\n\n${SHORT}1,2,3\n\nAsk us for more.\nThey are "free.\nEnjoy them.\n`,
    "d41d8cd98f00b204e9800998ecf8427e  a.nc\n0cc175b9c0f1b6a831c399e269772661  b.nc\n",
    '{"type":"Feature","properties":{"lon":1,"lat":2},"geometry":null}\n',
    '{\n  "samples": 3\n}\n',
    "region: 26.5/42.5/40/48\nspacing: 0.25\n",
  ])("text that is no table is told apart, with --columns too (%#)", async (text) => {
    await expect(read(text)).rejects.toThrow(NotAltimetry);
    await expect(read(text, { columns: "time,lon,lat,height" })).rejects.toThrow(NotAltimetry);
  });

  test.each([
    [{ columns: "time,lon,lat,hieght" }, /"hieght" is not known/],
    [{ columns: "time,lon,height" }, /no lat/],
    [{ columns: "lon,lat,height=ssh" }, /not both/],
    [{ timeUnits: "weeks" }, /UNIT since DATE/],
  ])("the options %j are refused before any reading", (options, message) =>
    expect(() => parseOptions(tableOptions, options)).toThrow(message),
  );
});

describe("properties", () => {
  const seeded = { seed: 11, numRuns: 200 };
  const real = (min, max) => fc.double({ min, max, noNaN: true });
  const place = fc.tuple(real(-179, 359), real(-89, 89));
  const anyPass = fc.record({
    mission: fc.constantFrom("saral", "=cmd|x", 'a,"b"', "#1", "> é", "'-x", "1;2"),
    cycle: fc.nat(999),
    anomaly: fc.boolean(),
    from: place,
    to: place,
    count: fc.integer({ min: 1, max: 5 }),
    start: real(0, 2e9),
    height: real(-400, 5000).map((height) => () => height),
    sigma: fc.oneof(real(0.001, 5), fc.constant(Number.NaN)),
  });
  const anyForm = fc.constantFrom(...Object.values(FORMS));
  const tolerances = {
    timeSeconds: 1e-6,
    longitudeDegrees: 1e-7,
    latitudeDegrees: 1e-7,
    heightMetres: 1e-5,
    sigmaMetres: 1e-5,
  };

  test.each([encodePassCsv, encodePassNdjson])("passes come back from %o", (encode) =>
    fc.assert(
      fc.asyncProperty(fc.array(anyPass, { minLength: 1, maxLength: 4 }), async (recipes) => {
        const written = recipes.map((recipe, index) => makePass({ ...recipe, number: index - 1 }));
        const { passes } = await read((await collect(encode(streamOf(written)))).join(""));
        const names = (list) => list.map((pass) => [passLabel(pass), pass.anomaly, pass.rejection.length]);
        expect(names(passes)).toEqual(names(written));
        for (const [index, pass] of passes.entries()) {
          for (const [name, tolerance] of Object.entries(tolerances)) {
            written[index][name].forEach((value, row) => {
              if (Number.isNaN(value)) expect(pass[name][row]).toBeNaN();
              else expect(Math.abs(pass[name][row] - value)).toBeLessThan(tolerance);
            });
          }
        }
      }),
      seeded,
    ),
  );

  test("CSV has the good samples only, without float noise", async () => {
    const pass = makePass({ count: 2, height: () => 0.1 + 0.2, sigma: Number.NaN });
    pass.rejection[1] = 2;
    expect((await collect(encodePassCsv(streamOf([pass])))).join("")).toBe(
      "mission,cycle,pass,time,lon,lat,height,sigma\ntest,0,1,2001-09-09T01:46:40.000Z,30,42,0.3,\n",
    );
  });

  test("chunking changes nothing", () =>
    fc.assert(
      fc.asyncProperty(
        anyForm,
        fc.array(fc.integer({ min: 1, max: 99 }), { minLength: 1 }),
        async ([text, options], sizes) => {
          expect((await read(text, options, strictLog(), sizes)).samples).toEqual(TRUTH);
        },
      ),
      seeded,
    ));

  test("a cut after the first row gives an error, a warning or only true samples", async () => {
    for (let length = CLEAN.indexOf("20.375"); length < CLEAN.length; length++) {
      const result = await read(CLEAN.slice(0, length)).catch((error) => error);
      if (result instanceof Error) expect(result).toBeInstanceOf(DataError);
      else if (result.tally.warnings.length === 0)
        expect(result.samples).toEqual(TRUTH.slice(0, result.samples.length));
    }
  });

  test("changed bytes and cuts give finite samples or a one-line DataError", () =>
    fc.assert(
      fc.asyncProperty(
        anyForm,
        fc.array(fc.tuple(fc.nat(), fc.nat(255)), { maxLength: 4 }),
        fc.nat(4000),
        async ([text, options], changes, length) => {
          const bytes = Buffer.from(text);
          for (const [position, byte] of changes) bytes[position % bytes.length] = byte;
          const result = await read(bytes.subarray(0, length), options, lenientLog()).catch((error) => error);
          if (result instanceof Error) {
            expect(result).toBeInstanceOf(DataError);
            expect(result.message).not.toContain("\n");
          } else {
            expect(result.samples.flatMap(Object.values).every(Number.isFinite)).toBe(true);
          }
        },
      ),
      { ...seeded, numRuns: 1000 },
    ));
});
