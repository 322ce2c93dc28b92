import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { Tally } from "../../src/common/tally.js";
import { gaugeOfTable } from "../../src/formats/gauge/decode.js";
import { readGaugeTable } from "../../src/formats/gauge/table.js";
import { openBytes } from "../../src/io/files/inputs.js";
import { loadGaugeTable } from "../../src/io/loaders/gauge.js";
import { netcdfFile } from "../support/products.js";
import { scratchFolder } from "../support/scratch.js";

async function read(text, format = {}) {
  const tally = new Tally();
  const gauge = gaugeOfTable(await readGaugeTable(await openBytes("g", [text])), { ...format, flagStart: "--" }, tally);
  const rows = gauge.timeSeconds.map((seconds, row) => [
    new Date(1000 * seconds).toISOString().slice(0, 16),
    Number(gauge.levelMetres[row].toFixed(4)),
  ]);
  return { rows, tally };
}

// 1000 and 1010 feet, at midday in UTC.
const EXPECTED = [
  ["2015-03-04T12:00", 304.8],
  ["2015-03-14T12:00", 307.848],
];

test.each([
  ["rows out of order", "date,level\n2015-03-14,307.848\n2015-03-04,304.8\n"],
  ["no header", "2015-03-04 304.8\n2015-03-14 307.848\n"],
  ["feet in the name", 'Date,Elevation (ft NAVD88),Storage (acre-ft)\n3/4/2015,"1,000.0",5\n3/14/2015,"1,010.0",6\n'],
  ["a row of units", "date,stage\nUTC,feet\n2015-03-04,1000\n2015-03-14,1010\n"],
  ["an option for the unit", "date,stage\n2015-03-04,1000\n2015-03-14,1010\n", { unit: "ft" }],
  ["German", "Datum;Uhrzeit;Wasserstand [cm]\n04.03.2015;12:00;30480,0\n14.03.2015;12:00;30784,8\n"],
  ["calendar columns", "year,month,day,level_m\n2015,3,4,304.8\n2015,3,14,307.848\n"],
  ["a zone in the name", "time (UTC+3),level\n2015-03-04 15:00,304.8\n2015-03-14 15:00,307.848\n"],
  ["a zone in the cell", "time,level\n2015-03-04 06:00 CST,304.8\n2015-03-14 07:00 CDT,307.848\n"],
  ["summer time", "time,level\n2015-03-04 06:00,304.8\n2015-03-14 07:00,307.848\n", { timeZone: "America/Chicago" }],
  ["its own offset", "time,level\n2015-03-04T12:00Z,304.8\n2015-03-14T13:00+01:00,307.848\n", { timeZone: "-06:00" }],
  ["a chosen column", "date,a,b\n2015-03-04,1,304.8\n2015-03-14,2,307.848\n", { column: "b" }],
  [
    "USGS daily RDB",
    "# Provisional\n#\nagency_cd\tsite_no\tdatetime\t7_00054_00003\t7_00054_00003_cd\t8_62614_00003\t8_62614_00003_cd\n" +
      "5s\t15s\t20d\t14n\t10s\t14n\t10s\nUSGS\t01\t2015-03-04\t5\tA\t1000.00\tA\nUSGS\t01\t2015-03-05\t5\tA\tIce\tP\n" +
      "USGS\t01\t2015-03-06\t\t\t\t\nUSGS\t01\t2015-03-14\t6\tA\t1010.00\tP:e\n",
  ],
  [
    "USGS instantaneous RDB",
    "agency_cd\tsite_no\tdatetime\ttz_cd\t8_00065\t8_00065_cd\n5s\t15s\t20d\t6s\t14n\t10s\n" +
      "USGS\t01\t2015-03-04 06:00\tCST\t1000\tA\nUSGS\t01\t2015-03-14 07:00\tCDT\t1010\tA\n",
  ],
  [
    "USGS CSV",
    "x,y,monitoring_location_id,parameter_code,statistic_id,time,value,unit_of_measure,approval_status,qualifier,last_modified\n" +
      ["62614,00003,2015-03-14,1010,ft", "00060,00003,2015-03-14,77,ft^3/s", "62614,00003,2015-03-04,1000,ft"].reduce(
        (text, row) => `${text}-99.6,33.1,USGS-01,${row},Approved,,2025-01-01 01:02:03+00:00\n`,
        "",
      ),
  ],
])("a gauge is read with %s", async (_, text, format) => {
  const { rows, tally } = await read(text, format);
  expect(rows).toEqual(EXPECTED);
  expect(tally.warnings).toEqual([]);
});

test("codes for no value are counted, and a bare date among the hours of its day is midnight", async () => {
  const { rows, tally } = await read(
    "time,level\n2015-03-04,-9.99\n2015-03-04 06:00,999\n2015-03-05,-999\n2015-03-06,-99.9\n2015-03-07,9999\n2015-03-08,NA\n",
  );
  expect(rows).toEqual([
    ["2015-03-04T00:00", -9.99],
    ["2015-03-04T06:00", 999],
  ]);
  expect(tally.rejected).toEqual({ "no value": 4 });
});

test.each([
  ["date,level\n03/04/2015,1.5\n03/05/2015,1.6\n", /line 2: .*ambiguous.*--date-order dmy or --date-order mdy/],
  ["date,a,b\n2015-03-04,1,2\n", /holds "a", "b"; say which is the level with --column/],
  ["date,discharge\n2015-03-04,1\n", /say which is the level/],
  ["lake,date,level\nA,2015-03-04,1\nB,2015-03-04,2\n", /several series/],
  ["date,level\n2015-03-04,1.5\n2015-03-05,1.6\n2015-03-06,1.5.2\n", /line 4: "1.5.2" is not a number/],
  ["date,level (in)\n2015-03-04,1.5\n", /is not in m, cm, mm or ft/],
])("%j is refused", async (text, message) => {
  await expect(read(text)).rejects.toThrow(message);
});

const LEGEND = "Column 3: Calendar year/month/day\nColumn 6: Target height variation (meters, default=999.99)\n";

test.each([
  [
    "Canada's flow and level",
    "Flow (PARAM = 1) and Level (PARAM = 2)\n ID,PARAM,Date,Value,SYM\n" +
      "A,1,2015/03/04,31,\nA,1,2015/03/14,32,B\nA,2,2015/03/04,304.8,\nA,2,2015/03/14,307.848,\n",
  ],
  [
    "quantities by name",
    "date,variable,value\n2015-03-04,Stage (ft),1000\n2015-03-04,Turbidity,3\n2015-03-14,Stage (ft),1010\n",
  ],
  [
    "California's times and sensors",
    "STATION_ID,SENSOR_TYPE,DATE TIME,VALUE,UNITS\nZ,RES ELE,20150304 1200,1000,FEET\n" +
      "Z,STORAGE,20150304 1200,52000,AF\nZ,RES ELE,20150314 1200,1010,FEET\n",
  ],
  ...[undefined, "NUMERIEKEWAARDE", 4].map((column) => [
    `a Dutch header and the column ${column}`,
    "EENHEID_CODE;WAARNEMINGDATUM;WAARNEMINGTIJD (MET/CET);NUMERIEKEWAARDE;X\n" +
      "cm;04-03-2015;13:00:00;30480;650123,5\ncm;14-03-2015;13:00:00;30784,8;650123,5\n",
    { column },
  ]),
  [
    "unknown words and packed dates",
    "Päivä;Korkeus;Y\n;cm;\n20150304;30480;7\n20150314;30784,8;8\n",
    { column: "korkeus" },
  ],
  ["Russian", "Дата;Уровень, см\n04.03.2015;30 480,0\n14.03.2015;30 784,8\n"],
  ["no header and a column of clocks", "2015-03-04,12:00,1,304.8\n2015-03-14,12:00,2,307.848\n", { column: 4 }],
  [
    "G-REALM's legend",
    `V.2.5 : Version\n 41.9 50.3 : Latitude and longitude\n${LEGEND}TOPEX 1 99999999 99 99 999.99 99.999 N/A\n` +
      "TOPEX 2 20150304 12  0 304.8 0.04 TMR\nTOPEX 3 20150314 12  0 307.848 0.04 TMR\n",
  ],
  [
    "Hydroweb's legend for lakes",
    "lake=A;lat=1.5;lon=2.5\n# (1): decimal year, (2): date = yyyy/mm/dd, (3): time = hh:mm\n" +
      "# (4): height above surface of ref (m), (5): standard deviation from height (m)\n" +
      "2015.17 ; 2015/03/04 ; 12:00 ; 304.8 ; 0.1 ; \n2015.2 ; 2015/03/14 ; 12:00 ; 307.848 ; 0.2 ; \n",
  ],
  [
    "Hydroweb's legend for rivers",
    "#COL 1 : DATE(YYYY-MM-DD)\n#COL 2 : TIME(HH:MM)\n#COL 3 : ORTHOMETRIC HEIGHT (M)\n#COL 4 : UNCERTAINTY(M)\n" +
      "2015-03-04 12:00 304.8 0.1 : 9999.999 J2\n2015-03-14 12:00 307.848 0.2 : 9999.999 J2\n",
  ],
  [
    "DAHITI's JSON",
    JSON.stringify({ id: 1, data: EXPECTED.map(([datetime, wse]) => ({ datetime, wse, wse_u: 0.01 })) }),
  ],
])("a series is read with %s", async (_, text, format) => {
  const { rows, tally } = await read(text, format);
  expect(rows).toEqual(EXPECTED);
  expect(tally.warnings).toEqual([]);
});

test.each([
  ["ID,PARAM,Date,Flow\nA,1,1968/01/01,4.6\n", /holds no levels, since its "PARAM" is "1", which is flow/],
  ["date,gauge_no,Abfluss\n1968-01-01,7,4.6\n", /holds no levels, only "gauge_no", "Abfluss"/],
  [
    "date,laji,value\n2015-03-04,W,5\n2015-03-04,V,31\n2015-03-05,W,5.1\n2015-03-05,V,32\n",
    /several series, since "laji" is both "W" and "V"/,
  ],
  ["date,value,unit\n2015-03-04,5,inches\n", /"inches" is not in m/],
])("%j gives no level", (text, message) => expect(read(text)).rejects.toThrow(message));

test("a record may start before 1900", async () => {
  expect((await read("date,level\n1847-10-18,1.5\n")).rows).toEqual([["1847-10-18T12:00", 1.5]]);
});

test("a table in an old code page says so", async () => {
  const { tally } = await read(Buffer.from("date,H\xf6he\n2015-03-04,1.5\n", "latin1"));
  expect(tally.warnings.join()).toMatch(/not UTF-8/);
});

/** Sixty days of a level that swings by 60 cm about 3 m, with other values on some days. */
const daily = (others) =>
  `date,level (cm)\n${Array.from({ length: 60 }, (_, day) => {
    const level = others[day] ?? Math.round(300 + 60 * Math.sin(day / 9));
    return `${new Date(Date.UTC(2015, 0, 1 + day)).toISOString().slice(0, 10)},${level}\n`;
  }).join("")}`;

test.each([
  [{ 5: -888, 6: -888, 40: -666 }, 3],
  [{ 5: 0, 20: 0, 21: 0 }, 3],
  [{ 5: 6553, 20: 6553, 21: 6553 }, 3],
  [{ 5: 520, 6: 1340, 7: 610 }, undefined],
  [{ 5: 400, 6: 400, 7: 400 }, undefined],
])("outages are told from floods and a spillway: %j", async (others, count) => {
  const { rows, tally } = await read(daily(others));
  expect([tally.rejected.outage, rows.length]).toEqual([count, 60 - (count ?? 0)]);
});

test("netCDF gives its times and levels, without the fills", async () => {
  const path = join(scratchFolder(), "series.nc");
  const time = { values: [0.5, 5, 10.5], units: "days since 2015-03-04" };
  writeFileSync(
    path,
    netcdfFile({ time, water_level: { values: [30480, -5, 30790], unit: "cm", _FillValue: -5 }, error: [1, 2, 3] }),
  );
  const gauge = gaugeOfTable(await loadGaugeTable(path), { flagStart: "--" }, new Tally());
  expect(gauge.timeSeconds).toEqual(EXPECTED.map(([text]) => Date.parse(`${text}Z`) / 1000));
  expect(gauge.levelMetres).toEqual([expect.closeTo(304.8, 9), expect.closeTo(307.9, 9)]);
});
