import { quoted, UsageError } from "../../common/errors.js";
import { isFill, looksLikeFill } from "../decoding/fills.js";
import { isMissing, parseNumber } from "../text/number.js";
import { UNSURE } from "../text/plain-block.js";
import { type DateOrder, dateSeconds, parseTime } from "../text/time.js";
import {
  EARLIEST_SECONDS,
  isPlainCount,
  LATEST_SECONDS,
  parseTimeUnits,
  type TimeUnits,
  timeScaleIn,
  utcSeconds,
} from "../text/time-units.js";
import { cellError, RowError } from "./cell-error.js";
import type { Column, Columns } from "./columns.js";
import type { TableOptions } from "./options.js";
import { type CellReader, type NumberStyle, noNumber, scaledColumn } from "./quantities.js";

const UNITS_EXAMPLE = "--time-units mjd, unix or 'seconds since 2000-01-01'";

const YEARS_NAME = /decimal ?(year|date)|^(dec|frac|fractional)?(yr|years?)(dec|decimal|frac|fraction)?$/;

/** Under a name that says no more than this, the values may show their unit: the years of altimetry, or their days in MATLAB. */
const PLAIN_NAME = /^(t|time|date|datetime|timestamp|epoch)$/;
const LIKELY_YEARS = [1970, 2060];
const LIKELY_DATENUMS = [719_529, 752_401];

/** Gauges were read long before 1900, where a time of altimetry can only be a mistake. */
export type TimeOptions = TableOptions & { earliestYear?: number };

/** How a table gives its times, judged from its columns and first rows. Undefined if it has none. */
export function timeReader(
  columns: Columns,
  rows: string[][],
  options: TimeOptions,
  style: NumberStyle,
): CellReader | undefined {
  const { time, date, year, month, day, doy, hour, minute, second } = columns;
  const filled = ({ index }: Column): string[] => rows.map((cells) => cells[index]).filter((cell) => !isMissing(cell));
  const most = (column: Column, test: (cell: string) => boolean): boolean =>
    filled(column).filter(test).length > filled(column).length / 2;
  const whole = (column: Column): CellReader =>
    most(column, (cell) => isCount(cell, style) && !isPackedDate(cell, column, options))
      ? numberTimes(column, filled(column), options, style)
      : textTimes(column, filled(column), options);

  const dayOf = date
    ? () => whole(date)
    : year && ((month && day) || doy)
      ? () => calendarDays(columns, options)
      : undefined;
  if (time && most(time, (cell) => /^\s*\d\d?:\d\d/.test(cell))) {
    if (!dayOf) throw cellError(time, filled(time)[0], "has no date; name the date's column with --columns date=NAME");
    return sum(dayOf(), clockTimes(time));
  }
  if (time && dayOf && /^(sod|secondsofday)$/.test(time.key)) return sum(dayOf(), part(time, 86401, 1, style));
  if (time) return whole(time);
  if (dayOf) {
    const parts = [
      hour && part(hour, 24, 3600, style),
      minute && part(minute, 60, 60, style),
      second && part(second, 61, 1, style),
    ];
    return parts.filter((reader) => reader !== undefined).reduce(sum, dayOf());
  }
  if (second) return whole(second);
  return year && numberTimes({ ...year, key: "decimalyear" }, [], options, style);
}

function sum(first: CellReader, second: CellReader): CellReader {
  return (cells) => first(cells) + second(cells);
}

/** A number, or one with thousands separators, which is better refused as a number than as a date. */
function isCount(cell: string, { decimal }: NumberStyle): boolean {
  return parseNumber(cell, decimal) !== undefined || (/^[\d\s.,]+$/.test(cell) && parseTime(cell, "dmy") === undefined);
}

/** Digits such as 20150319074145, which no count of seconds or days reaches, or 20150319 in a column of dates. */
function isPackedDate(cell: string, column: Column, options: TableOptions): boolean {
  const packed = column.key.includes("date")
    ? /^(1[89]|20)\d{6}(\d{4}|\d{6}([.,]\d+)?)?$/
    : /^(19|20)\d{12}([.,]\d+)?$/;
  return packed.test(cell.trim()) && options.timeUnits === undefined && statedUnits(column) === undefined;
}

function textTimes(column: Column, firstCells: string[], options: TimeOptions): CellReader {
  const order = options.dateOrder ?? findDateOrder(column, firstCells);
  const offsetSeconds = statedOffsetSeconds(column);
  const read: CellReader = (cells) => {
    const cell = cells[column.index];
    const seconds = parseTime(cell, order);
    if (seconds !== undefined) {
      const ownZone = offsetSeconds !== 0 && /:\d\d.*(z|utc|gmt|[+-]\d)/i.test(cell);
      return checked(column, cell, ownZone ? seconds : seconds - offsetSeconds, options);
    }
    if (isMissing(cell)) return Number.NaN;
    const other = (["dmy", "mdy", "ymd"] as const).some((one) => parseTime(cell, one) !== undefined);
    const advice = other ? "give --date-order dmy, mdy or ymd" : "write it as in 2015-03-19T07:41:45Z";
    throw cellError(column, cell, `is not a time${other ? " in the order of the other rows" : ""}; ${advice}`);
  };
  if (offsetSeconds !== 0) return read;
  read.column = (block, into) => {
    block.times(column.index, into);
    for (let row = 0; row < block.count; row++) if (!isInRange(into[row])) into[row] = UNSURE;
  };
  return read;
}

/** The zone in a name such as `Time (UTC+3)`. */
function statedOffsetSeconds({ unit, name }: Column): number {
  if (/\b(local|[ce]es?t|[ecmp][sd]t|msk|bst|ist|jst|tai|gps)\b/.test(unit)) {
    throw new RowError(`${quoted(name)} is not in UTC; state its offset, as in --columns 'time[UTC+3]=NAME'`);
  }
  const zone = /(?:utc|gmt) ?([+-]\d\d?(?::?\d\d)?)$/.exec(unit);
  return zone ? -(parseTime(`1970-01-01 00:00${zone[1]}`) ?? 0) : 0;
}

/** Day first or month first, where only one of them fits the first rows. */
function findDateOrder(column: Column, cells: string[]): DateOrder | undefined {
  const stated = /\b(?:(dd)\W?mm\W?yy|mm\W?dd\W?yy)/.exec(column.unit);
  if (stated) return stated[1] ? "dmy" : "mdy";
  const unclear = cells.filter((cell) => parseTime(cell) === undefined);
  const fitting = (["dmy", "mdy", "ymd"] as const)
    .map((order) => ({ order, times: unclear.map((cell) => parseTime(cell, order)) }))
    .map((trial) => ({ ...trial, count: trial.times.filter((time) => time !== undefined).length }))
    .sort((a, b) => b.count - a.count);
  const [best] = fitting;
  if (best.count === 0) return undefined;
  for (const rival of fitting.filter(({ count }) => count === best.count)) {
    const differs = rival.times.findIndex((time, row) => time !== best.times[row]);
    if (differs < 0) continue;
    const advice = `give --date-order ${best.order} or --date-order ${rival.order}`;
    throw cellError(column, unclear[differs], `is ambiguous, since its day could be in either place; ${advice}`);
  }
  return best.order;
}

function numberTimes(column: Column, firstCells: string[], options: TimeOptions, style: NumberStyle): CellReader {
  const allWithin = ([low, high]: number[]): boolean => {
    const numbers = firstCells
      .flatMap((cell) => parseNumber(cell, style.decimal) ?? [])
      .filter((number) => !looksLikeFill(number) && number !== style.fill);
    return (
      PLAIN_NAME.test(column.key) &&
      column.unit === "" &&
      numbers.length > 0 &&
      numbers.every((number) => number >= low && number < high)
    );
  };
  let units = options.timeUnits === undefined ? statedUnits(column) : parseTimeUnits(options.timeUnits);
  if (!units && options.timeUnits !== undefined) {
    throw new UsageError(`--time-units ${quoted(options.timeUnits)} is not known; use ${UNITS_EXAMPLE}`);
  }
  if (!units && allWithin(LIKELY_DATENUMS)) {
    style.warn(`${quoted(column.name)} is read as MATLAB's datenum; if it is not, give --time-units`);
    units = parseTimeUnits("datenum");
  }
  if (!units && !YEARS_NAME.test(column.unit || column.key) && !allWithin(LIKELY_YEARS)) {
    throw cellError(column, firstCells[0], `is a number, and nothing gives its unit and epoch; give ${UNITS_EXAMPLE}`);
  }
  const read: CellReader = (cells) => {
    const cell = cells[column.index];
    const number = parseNumber(cell, style.decimal) ?? noNumber(column, cell);
    if (Number.isNaN(number) || isFill(number, style.fill)) return Number.NaN;
    const seconds = units ? utcSeconds(units, number) : decimalYearSeconds(number);
    return !isInRange(seconds) && looksLikeFill(number) ? Number.NaN : checked(column, cell, seconds, options);
  };
  if (!units || !isPlainCount(units)) return read;
  const range = { low: EARLIEST_SECONDS, high: LATEST_SECONDS - 1 };
  read.column = scaledColumn(column, style, { offset: units.epochSeconds, scale: units.secondsPerUnit, ...range });
  return read;
}

/** Units in a column's name: `time (days since 1950-01-01)`, `seconds_since_2000`, `MJD` or `time_1985 [s]`. */
function statedUnits(column: Column): TimeUnits | undefined {
  // In a name, `GPS` gives the time scale and no epoch.
  const units = (column.unit === "gps" ? undefined : parseTimeUnits(column.unit)) ?? unitsInName(column);
  return units && { ...units, scale: units.scale ?? timeScaleIn(column.name.replaceAll("_", " ")) };
}

function unitsInName({ name, key, unit }: Column): TimeUnits | undefined {
  const phrase = /([a-z]+)[ _](?:since|from|after)[ _]([^)\]]+)/.exec(
    /since|from|after/.test(unit) ? unit : name.toLowerCase(),
  );
  if (phrase) return parseTimeUnits(`${phrase[1]} since ${phrase[2].replace(/^(\d{4})_(\d\d)_/, "$1-$2-")}`);
  const words = `${key} ${unit.replaceAll(" ", "")}`;
  if (/mjd|modifiedjulian/.test(words)) return parseTimeUnits("mjd");
  if (/jd\b|julian/.test(words)) return parseTimeUnits("jd");
  if (/datenum|matlab/.test(words)) return parseTimeUnits("datenum");
  if (/unix|posix/.test(words)) return parseTimeUnits(/\bms\b|milli/.test(unit) ? "ms since 1970" : "unix");
  const year = /^(sec|utc|time)(85|\d{4})$/.exec(key);
  const step = unit || (year?.[1] === "time" ? "" : "s");
  return year ? parseTimeUnits(`${step} since ${year[2].padStart(4, "19")}`) : undefined;
}

function decimalYearSeconds(years: number): number {
  const year = Math.floor(years);
  const [start, end] = [dateSeconds(year, 1, 1) ?? Number.NaN, dateSeconds(year + 1, 1, 1) ?? Number.NaN];
  return start + (years - year) * (end - start);
}

function clockTimes(column: Column): CellReader {
  const offsetSeconds = statedOffsetSeconds(column);
  return (cells) => {
    const cell = cells[column.index];
    const seconds = isMissing(cell) ? Number.NaN : parseTime(`1970-01-01 ${cell}`);
    if (seconds === undefined) throw cellError(column, cell, "is not a time of day; write it as in 07:41:45");
    return /z|utc|gmt|[+-]/i.test(cell) ? seconds : seconds - offsetSeconds;
  };
}

/** Midnight, from columns for the year and either the month and day or the day of the year. */
function calendarDays({ year, month, day, doy }: Columns, options: TimeOptions): CellReader {
  const parts = (month && day ? [year, month, day] : [year, doy]).filter((column) => column !== undefined);
  return (cells) => {
    const texts = parts.map(({ index }) => cells[index].trim().replace(/[.,]0*$/, ""));
    if (texts.some(isMissing)) return Number.NaN;
    const text = parts.length === 2 ? `${texts[0]}-${texts[1].padStart(3, "0")}` : texts.join("-");
    const seconds = parseTime(text, "ymd");
    if (seconds === undefined) throw cellError(parts[0], text, "is not a date; mend the row, or use --skip-bad");
    return checked(parts[0], text, seconds, options);
  };
}

function part(column: Column, limit: number, secondsPerUnit: number, style: NumberStyle): CellReader {
  return (cells) => {
    const cell = cells[column.index];
    const number = parseNumber(cell, style.decimal) ?? noNumber(column, cell);
    if (number < 0 || number >= limit) throw cellError(column, cell, `is outside 0 to ${limit}; check the columns`);
    return number * secondsPerUnit;
  };
}

function isInRange(seconds: number): boolean {
  return seconds >= EARLIEST_SECONDS && seconds < LATEST_SECONDS;
}

function checked(column: Column, cell: string, seconds: number, { earliestYear = 1900 }: TimeOptions): number {
  if (isInRange(seconds) || (seconds < EARLIEST_SECONDS && seconds >= Date.UTC(earliestYear, 0) / 1000)) return seconds;
  const cause = `is not between the years ${earliestYear} and 2200; if it is a number, check --time-units`;
  throw cellError(column, cell, cause);
}
