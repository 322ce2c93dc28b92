import { DataError } from "../../common/errors.js";
import { addToList } from "../../common/lists.js";
import type { Tally } from "../../common/tally.js";
import type { Gauge } from "../../model/gauge.js";
import { extent, mean } from "../../numerics/statistics.js";
import { isoTime } from "../text/time.js";
import { gaugeLevels, levelColumn } from "./levels.js";
import type { GaugeFormat } from "./options.js";
import { outagesAmong, type Reading } from "./outages.js";
import { checkNotInterleaved, checkOneSeries, levelRows } from "./quantities.js";
import type { GaugeTable } from "./table.js";
import { gaugeTimes, timeColumns } from "./times.js";

/** Readings at one time that differ by more than this are unlikely to be of one gauge. The limit is a judgement. */
const MOST_REPEAT_DIFFERENCE_METRES = 0.1;

/** The rows may be in any order. Readings at the same time are averaged. */
export function gaugeOfTable(whole: GaugeTable, format: GaugeFormat, tally: Tally): Gauge {
  const table = { ...whole, rows: levelRows(whole) };
  checkOneSeries(table);
  tally.count("readingsIn", whole.rows.length);
  tally.reject("not a level", whole.rows.length - table.rows.length);
  const gauge = gaugeOf(table, readingsOf(table, format, tally), tally);
  if (gauge.timeSeconds.length === 0) throw new DataError(`${table.name}: has no rows with a date and a level`);
  return gauge;
}

/** `series` names the series of each row, if the table holds several. */
export function readingsOf(table: GaugeTable, format: GaugeFormat, tally: Tally, series?: string[]): Reading[] {
  const warn = (message: string): void => tally.warn(`${table.name}: ${message}`);
  for (const warning of table.warnings) tally.warn(warning);
  const columns = timeColumns(table);
  const timeIndices = Object.values(columns).flatMap((column) => column?.index ?? []);
  const levels = gaugeLevels(table, levelColumn(table, timeIndices, format), format, warn);
  return gaugeTimes(table, columns, format, warn, series).map((seconds, row) => ({ seconds, ...levels[row] }));
}

/** `given` has a reading for each row of the table, which holds one series. */
export function gaugeOf(table: GaugeTable, given: Reading[], tally: Tally): Gauge {
  const { name } = table;
  const byTime = new Map<number, number[]>();
  for (const { seconds, metres } of realReadings(name, given, tally)) addToList(byTime, seconds, metres);
  const readings = [...byTime].sort(([one], [other]) => one - other);
  const clashes = readings.filter(([, all]) => extent(all)[1] - extent(all)[0] > MOST_REPEAT_DIFFERENCE_METRES);
  if (clashes.length > 0) {
    const timesSeconds = given.map(({ seconds }) => seconds);
    checkNotInterleaved(table, timesSeconds, clashes.length / readings.length);
    tally.warn(
      `${name}: has different levels at one time, first at ${isoTime(clashes[0][0])}; their mean is used, so check that it is one gauge`,
    );
  }
  return { name, timeSeconds: readings.map(([seconds]) => seconds), levelMetres: readings.map(([, all]) => mean(all)) };
}

function realReadings(name: string, given: Reading[], tally: Tally): Reading[] {
  const valued = given.filter(({ seconds, metres }) => !Number.isNaN(seconds + metres));
  const outages = outagesAmong(valued);
  tally.reject("no value", given.length - valued.length);
  tally.reject("outage", outages.size);
  const codes = new Set(Array.from(outages, ({ written }) => written));
  if (codes.size > 0)
    tally.warn(
      `${name}: readings of ${[...codes].join(" and ")} lie far from all others, and are left out as outages; if they are real, check that the table holds one gauge`,
    );
  return valued.filter((reading) => !outages.has(reading));
}
