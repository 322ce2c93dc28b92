import { DataError } from "../../common/errors.js";
import { addToList } from "../../common/lists.js";
import type { Tally } from "../../common/tally.js";
import type { Gauge } from "../../model/gauge.js";
import { extent, mean } from "../../numerics/statistics.js";
import type { Source } from "../source.js";
import { isoTime } from "../text/time.js";
import { gaugeLevels, levelColumn, levelRows } from "./levels.js";
import type { GaugeFormat } from "./options.js";
import { readGaugeTable } from "./table.js";
import { gaugeTimes, timeColumns } from "./times.js";

/** Readings at one time that differ by more than this are unlikely to be of one gauge. The limit is a judgement. */
const MOST_REPEAT_DIFFERENCE_METRES = 0.1;

/** Reads a gauge's table whole, since its rows may be in any order. Readings at the same time are averaged. */
export async function decodeGauge(source: Source, format: GaugeFormat, tally: Tally): Promise<Gauge> {
  const { name } = source;
  const warn = (message: string): void => tally.warn(`${name}: ${message}`);
  const whole = await readGaugeTable(source);
  const table = { ...whole, rows: levelRows(whole) };
  tally.count("readingsIn", whole.rows.length);
  tally.reject("not a level", whole.rows.length - table.rows.length);

  const columns = timeColumns(table);
  const timeIndices = Object.values(columns).flatMap((column) => column?.index ?? []);
  const levels = gaugeLevels(table, levelColumn(table, timeIndices, format), format);
  const byTime = new Map<number, number[]>();
  gaugeTimes(table, columns, format, warn).forEach((seconds, row) => {
    if (Number.isNaN(seconds + levels[row])) tally.reject("no value");
    else addToList(byTime, seconds, levels[row]);
  });
  if (byTime.size === 0) throw new DataError(`${name}: has no rows with a date and a level`);

  const readings = [...byTime].sort(([one], [other]) => one - other);
  const [conflict] = readings.find(([, all]) => extent(all)[1] - extent(all)[0] > MOST_REPEAT_DIFFERENCE_METRES) ?? [];
  if (conflict !== undefined)
    warn(
      `has different levels at one time, first at ${isoTime(conflict)}; their mean is used, so check that it is one gauge`,
    );
  return { name, timeSeconds: readings.map(([seconds]) => seconds), levelMetres: readings.map(([, all]) => mean(all)) };
}
