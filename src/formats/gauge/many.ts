/* A table of the gauges of many water bodies, with a column that says whose each row is. */
import { DataError, errorAt, quoted } from "../../common/errors.js";
import { addToList } from "../../common/lists.js";
import { Tally } from "../../common/tally.js";
import type { Gauge } from "../../model/gauge.js";
import { nameInCell } from "../decoding/water-names.js";
import { RowError } from "../table/cell-error.js";
import { gaugeOf, readingsOf } from "./decode.js";
import type { GaugeFormat } from "./options.js";
import { checkOneSeries, levelRows } from "./quantities.js";
import type { GaugeTable } from "./table.js";

/** A gauge, and what was counted in reading it. It is plain data, so that it can go to a thread. */
export interface CountedGauge {
  readings: Gauge;
  tally: Pick<Tally, "counts" | "rejected" | "warnings">;
}

/**
 * The gauge of each water body that has readings, by the names in the column `index`. The dates and the decimal mark are
 * judged from the whole table, since the few rows of one lake may leave them open. `tally` takes what concerns all.
 */
export function gaugesOfTable(
  given: GaugeTable,
  index: number,
  format: GaugeFormat,
  tally: Tally,
): Map<string, CountedGauge> {
  // The column is blanked, so that ids are taken neither for levels nor for dates.
  const whole = {
    ...given,
    names: given.names.with(index, ""),
    rows: given.rows.map(({ line, cells }) => ({ line, cells: cells.with(index, "") })),
  };
  const nameByRow = new Map(whole.rows.map((row, at) => [row, nameAt(given, at, index)]));
  const table = { ...whole, rows: levelRows(whole).filter((row) => nameByRow.get(row)) };
  const unnamed = [...nameByRow.values()].filter((name) => name === "").length;
  if (table.rows.length === 0) throw new DataError(`${given.name}: has no levels with a ${quoted(given.names[index])}`);
  if (unnamed > 0)
    tally.warn(
      `${given.name}: rows with no ${quoted(given.names[index])} are left out: ${unnamed}; name their lakes to use them`,
    );

  const names = table.rows.map((row) => nameByRow.get(row) as string);
  const readings = readingsOf(table, format, tally, names);
  const [levelRowsByName, rowCounts] = [new Map<string, number[]>(), new Map<string, number>()];
  for (const [row, name] of names.entries()) addToList(levelRowsByName, name, row);
  for (const name of nameByRow.values()) rowCounts.set(name, (rowCounts.get(name) ?? 0) + 1);
  const gauges = new Map<string, CountedGauge>();
  for (const [name, rows] of levelRowsByName) {
    const series = { ...table, rows: rows.map((row) => table.rows[row]) };
    checkOneSeries({ ...series, name: `${given.name}: ${quoted(name)}` });
    const own = new Tally();
    own.count("readingsIn", rowCounts.get(name));
    own.reject("not a level", own.counts.readingsIn - rows.length);
    const gauge = gaugeOf(
      series,
      rows.map((row) => readings[row]),
      own,
    );
    if (gauge.timeSeconds.length > 0) gauges.set(name, { readings: gauge, tally: own });
    else tally.warn(`${given.name}: has no rows with a date and a level for ${quoted(name)}; check that lake's rows`);
  }
  return gauges;
}

function nameAt({ name, rows }: GaugeTable, row: number, index: number): string {
  try {
    return nameInCell(rows[row].cells[index]);
  } catch (error) {
    throw error instanceof RowError ? errorAt(name, `line ${rows[row].line}`, error.message) : error;
  }
}
