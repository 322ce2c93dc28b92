/* Times that are numbers: their units, their epochs and their time scales. Tables and netCDF share these rules. */

import { SECONDS_PER_DAY } from "../../model/time.js";
import { parseTime } from "./time.js";

/** The scales that have no leap seconds, and so run ahead of UTC. */
export type TimeScale = "tai" | "gps";

/** A number `n` in these units is the time `epochSeconds + n * secondsPerUnit`, in UTC unless `scale` says otherwise. */
export interface TimeUnits {
  secondsPerUnit: number;
  epochSeconds: number;
  scale?: TimeScale;
  /** Set when the number is no count, but the digits of a date and a time of day. */
  packed?: boolean;
}

/** Times must lie between 1900 and 2200. */
export const [EARLIEST_SECONDS, LATEST_SECONDS] = [Date.UTC(1900, 0) / 1000, Date.UTC(2200, 0) / 1000];

const UNIT_SECONDS: [RegExp, number][] = [
  [/^weeks?$/, 7 * SECONDS_PER_DAY],
  [/^(?:d|days?)$/, SECONDS_PER_DAY],
  [/^(?:h|hrs?|hours?)$/, 3600],
  [/^(?:mins?|minutes?)$/, 60],
  [/^(?:s|secs?|seconds?)$/, 1],
  [/^(?:ms|m(?:illi)?sec(?:ond)?s?)$/, 1e-3],
  [/^(?:[uμ]s|(?:[uμ]|micro)sec(?:ond)?s?)$/, 1e-6],
  [/^(?:ns|n(?:ano)?sec(?:ond)?s?)$/, 1e-9],
];

const JULIAN_DAYS: TimeUnits = { secondsPerUnit: SECONDS_PER_DAY, epochSeconds: -2440587.5 * SECONDS_PER_DAY };
const NAMED_UNITS: [RegExp, TimeUnits][] = [
  [/^(mjd|modified julian (day|date)s?)$/, { secondsPerUnit: SECONDS_PER_DAY, epochSeconds: -40587 * SECONDS_PER_DAY }],
  [/^(jd|julian dates?|days since -471[23]-0?1-0?1[ t]12[:0.]*( ?utc|z)?)$/, JULIAN_DAYS],
  [/^unix$/, { secondsPerUnit: 1, epochSeconds: 0 }],
  [/^gps$/, { secondsPerUnit: 1, epochSeconds: Date.UTC(1980, 0, 6) / 1000, scale: "gps" }],
  [/^datenum$/, { secondsPerUnit: SECONDS_PER_DAY, epochSeconds: -719529 * SECONDS_PER_DAY }],
  [/^excel$/, { secondsPerUnit: SECONDS_PER_DAY, epochSeconds: -25569 * SECONDS_PER_DAY }],
  [/^(yy)?yymmddhhmmss(\.s+)?$/, { secondsPerUnit: 1, epochSeconds: 0, packed: true }],
];

const GREGORIAN_START_SECONDS = -12219292800;
const COUNT_SINCE = /^(?:(\d[\d.]*(?:e-?\d+)?) ?)?([a-zμ]+)(?: (?:since|from|after|ref)\b:?| ?@) ?(\S.*)$/;

/**
 * Units as UDUNITS and the agencies write them, such as `days since 2000-01-01 12:00` or `TAI seconds since 00:00:00
 * 1-Jan-2000`, or `mjd`, `jd`, `unix`, `gps`, `excel`, `datenum` or `yyyymmddhhmmss`. Undefined for anything else.
 */
export function parseTimeUnits(text: string): TimeUnits | undefined {
  if (text.length > 200) return undefined;
  const plain = text
    .normalize("NFKC")
    .toLowerCase()
    .replace(/[\s_]+/g, " ")
    .trim();
  const named = NAMED_UNITS.find(([name]) => name.test(plain));
  if (named) return named[1];
  const phrase = plain
    .replace(/\(?\b(?:in )?(?:tai|gps)\b(?: time)?\)?|\((?:utc|gmt)\)|^(?:utc|number of|decimal|julian|elapsed) /g, "")
    .replace(/ utc(?= since)/, "")
    .replace(/ +/g, " ");
  const [, multiple = "1", step = "", epoch = ""] = COUNT_SINCE.exec(phrase.trim()) ?? [];
  const secondsPerUnit = Number(multiple) * (UNIT_SECONDS.find(([name]) => name.test(step))?.[1] ?? 0);
  const epochSeconds = parseEpoch(epoch);
  // Earlier epochs are dates of the Julian calendar in some files and not in others.
  if (!(secondsPerUnit > 0) || epochSeconds === undefined || epochSeconds < GREGORIAN_START_SECONDS) return undefined;
  const scale = timeScaleIn(plain);
  return { secondsPerUnit, epochSeconds, ...(scale && { scale }) };
}

/** The time scale that some text names, if it is not UTC. */
export function timeScaleIn(text: string): TimeScale | undefined {
  return /\btai\b/i.test(text) ? "tai" : /\bgps\b/i.test(text) ? "gps" : undefined;
}

/** An epoch may be shorter than a time in a table, and may put the time of day first. */
function parseEpoch(given: string): number | undefined {
  const text = given
    .replace(/^j2000(\.0)?$/, "2000-01-01 12:00")
    .replace(/\bmidnight\b/, "00:00")
    .replace(/\bnoon\b/, "12:00")
    .replace(/^(\d\d?:[\d:.]+(?: ?(?:utc?|gmt|z))?),? (?:on )?(.+)$/, "$2 $1")
    .replace(/^(\d{4})(?:\.0)?(?= ?(?:utc|z)?$)/, "$1-01")
    .replace(/^\d{4}-\d\d?(?= ?(?:utc|z)?$)/, "$&-01")
    .replace(
      /^(\d{4})(\d\d)(\d\d)[t ](\d\d):?(\d\d)?:?(\d\d(?:\.\d+)?)?/,
      (_, year, month, day, hour, minute, second) =>
        [`${year}-${month}-${day} ${hour}`, minute ?? "00", second ?? "00"].join(":"),
    )
    .replace(/^(\d{4}-\d+-\d+[ t]\d\d?)h?(?= ?(?:utc?|gmt|z)?$)/, "$1:00")
    // UDUNITS lets a zone go without its sign.
    .replace(/(:[\d.]+) (\d\d?(?::\d\d)?|0\d{3})$/, "$1 +$2");
  const [dayFirst, monthFirst] = [parseTime(text, "dmy"), parseTime(text, "mdy")];
  if (!/\d{4}/.test(text) || (dayFirst ?? monthFirst) !== (monthFirst ?? dayFirst)) return undefined;
  return dayFirst ?? monthFirst;
}

/** Whether a time in these units is no more than `epochSeconds + n * secondsPerUnit`. */
export function isPlainCount({ scale, packed }: TimeUnits): boolean {
  return !scale && !packed;
}

/** A number in these units as a UTC time. Digits that spell no date give infinity, which no reader accepts. */
export function utcSeconds({ secondsPerUnit, epochSeconds, scale, packed }: TimeUnits, number: number): number {
  if (Number.isNaN(number)) return number;
  if (packed) return packedSeconds(number) ?? Number.POSITIVE_INFINITY;
  const seconds = epochSeconds + number * secondsPerUnit;
  if (!scale) return seconds;
  const tai = scale === "gps" ? seconds + TAI_AHEAD_OF_GPS_SECONDS : seconds;
  const leaps = LEAP_DATES.findLastIndex((start, index) => tai - (TAI_AHEAD_IN_1972_SECONDS + index + 1) >= start) + 1;
  return tai - TAI_AHEAD_IN_1972_SECONDS - leaps;
}

function packedSeconds(number: number): number | undefined {
  const digits = String(Math.floor(number)).padStart(12, "0");
  const century = digits.length > 12 ? "" : digits >= "70" ? "19" : "20";
  const whole = parseTime(century + digits);
  return whole === undefined ? undefined : whole + (number % 1);
}

const TAI_AHEAD_OF_GPS_SECONDS = 19;
const TAI_AHEAD_IN_1972_SECONDS = 10;

/** The months that began just after a leap second, as the IERS lists them. The last was in January 2017. */
const LEAP_DATES = (
  "1972-07 1973-01 1974-01 1975-01 1976-01 1977-01 1978-01 1979-01 1980-01 1981-07 1982-07 1983-07 1985-07 1988-01 " +
  "1990-01 1991-01 1992-07 1993-07 1994-07 1996-01 1997-07 1999-01 2006-01 2009-01 2012-07 2015-07 2017-01"
)
  .split(" ")
  .map((month) => Date.UTC(Number(month.slice(0, 4)), Number(month.slice(5)) - 1) / 1000);
