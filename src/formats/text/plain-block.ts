import type { Delimiter } from "./cells.js";
import { type DecimalMark, POWERS_OF_TEN, parseNumber } from "./number.js";
import { dateSeconds } from "./time.js";

/** Stands for a cell that is not written in the plainest way, and is left to the reader of one row at a time. */
export const UNSURE = Number.POSITIVE_INFINITY;

const [TAB, NEWLINE, SPACE, MINUS, POINT, COMMA, COLON, LETTER_T, LETTER_Z] = Buffer.from("\t\n -.,:TZ");
const ZERO = 48;

/** A line that starts with one of these may be a comment or GMT's mark. */
const MARKS = new Set(Buffer.from("#%/`>"));

/** Lines of ASCII with no quotes and equally many cells, read a column at a time with no string for each cell. */
export class PlainBlock {
  count = 0;
  private text = "";
  private bytes = Buffer.alloc(0);
  /** Where each cell starts and ends, row by row. */
  private bounds = new Int32Array(0);

  constructor(
    private readonly delimiter: Delimiter,
    private readonly width: number,
  ) {}

  /** Takes `count` lines, joined by line feeds. False if they are not such lines. */
  load(text: string, count: number): boolean {
    if (text.includes('"') || Buffer.byteLength(text) !== text.length) return false;
    if (this.bytes.length <= text.length) this.bytes = Buffer.alloc(2 * text.length + 1);
    if (this.bounds.length < 2 * this.width * count) this.bounds = new Int32Array(4 * this.width * count);
    this.bytes[this.bytes.write(text, "latin1")] = NEWLINE;
    [this.text, this.count] = [text, count];
    const found = this.delimiter === " " ? this.splitAtSpaces() : this.splitAt(this.delimiter.charCodeAt(0));
    for (let row = 0; found && row < count; row++) {
      const first = this.bytes[this.bounds[2 * row * this.width]];
      if (first <= SPACE || MARKS.has(first)) return false;
    }
    return found;
  }

  cells(row: number): string[] {
    return Array.from({ length: this.width }, (_, column) => this.cell(2 * (row * this.width + column)));
  }

  /** Whether a cell is written as the one above it. */
  repeats(row: number, column: number): boolean {
    const { bytes, bounds } = this;
    const [cell, above] = [2 * (row * this.width + column), 2 * ((row - 1) * this.width + column)];
    const length = bounds[cell + 1] - bounds[cell];
    if (length !== bounds[above + 1] - bounds[above]) return false;
    for (let at = 0, here = bounds[cell], there = bounds[above]; at < length; at++)
      if (bytes[here + at] !== bytes[there + at]) return false;
    return true;
  }

  /** What `parseNumber` gives for each cell of a column: NaN for an empty one, and `UNSURE` for any other text. */
  numbers(column: number, mark: DecimalMark, into: Float64Array): void {
    const { bytes, bounds, count, width } = this;
    const markCode = mark === "comma" ? COMMA : POINT;
    for (let row = 0, cell = 2 * column; row < count; row++, cell += 2 * width) {
      const end = bounds[cell + 1];
      const negative = bytes[bounds[cell]] === MINUS;
      const first = bounds[cell] + (negative ? 1 : 0);
      let whole = 0;
      let markAt = -1;
      let at = first;
      for (; at < end; at++) {
        const digit = bytes[at] - ZERO;
        if (digit >= 0 && digit <= 9) whole = 10 * whole + digit;
        else if (digit === markCode - ZERO && markAt < 0) markAt = at;
        else break;
      }
      const digits = end - first - (markAt < 0 ? 0 : 1);
      if (at === end && digits > 0 && digits < POWERS_OF_TEN.length)
        into[row] = (negative ? -whole : whole) / POWERS_OF_TEN[markAt < 0 ? 0 : end - markAt - 1];
      else if (end === bounds[cell]) into[row] = Number.NaN;
      else into[row] = parseNumber(this.cell(cell), mark) ?? UNSURE;
    }
  }

  /** What `parseTime` gives for each cell of a column that is like 2015-03-19T07:41:45.024Z, or else `UNSURE`. */
  times(column: number, into: Float64Array): void {
    const { bytes, bounds, count, width } = this;
    let [lastDate, midnight] = [-1, Number.NaN];
    for (let row = 0, cell = 2 * column; row < count; row++, cell += 2 * width) {
      const start = bounds[cell];
      const end = bounds[cell + 1] - (bytes[bounds[cell + 1] - 1] === LETTER_Z ? 1 : 0);
      into[row] = UNSURE;
      if (!hasIsoMarks(bytes, start, end)) continue;
      const year = 100 * twoDigits(bytes, start) + twoDigits(bytes, start + 2);
      const [month, day] = [twoDigits(bytes, start + 5), twoDigits(bytes, start + 8)];
      const [hour, minute] = [twoDigits(bytes, start + 11), twoDigits(bytes, start + 14)];
      let ticks = twoDigits(bytes, start + 17);
      if (year > 9999 || month > 12 || day > 31 || hour > 23 || minute > 59 || ticks > 59) continue;
      let at = start + 20;
      for (; at < end && bytes[at] >= ZERO && bytes[at] <= ZERO + 9; at++) ticks = 10 * ticks + (bytes[at] - ZERO);
      if (at < end) continue;
      const date = 512 * year + 32 * month + day;
      if (date !== lastDate) [lastDate, midnight] = [date, dateSeconds(year, month, day) ?? UNSURE];
      into[row] = midnight + hour * 3600 + minute * 60 + ticks / POWERS_OF_TEN[at - start - 20];
    }
  }

  private cell(cell: number): string {
    return this.text.slice(this.bounds[cell], this.bounds[cell + 1]);
  }

  private splitAt(delimiter: number): boolean {
    const { bytes, bounds, count, width } = this;
    for (let row = 0, cell = 0, at = 0; row < count; row++) {
      for (let column = 1; column <= width; column++) {
        bounds[cell++] = at;
        let code = bytes[at];
        while (code !== delimiter && code !== NEWLINE) code = bytes[++at];
        bounds[cell++] = at++;
        if ((code === NEWLINE) !== (column === width)) return false;
      }
    }
    return true;
  }

  private splitAtSpaces(): boolean {
    const { bytes, bounds, count, width } = this;
    for (let row = 0, cell = 0, at = 0; row < count; row++) {
      for (let column = 0; ; column++) {
        while (bytes[at] === SPACE || bytes[at] === TAB) at++;
        if (column === width) break;
        if (bytes[at] < SPACE) return false;
        bounds[cell++] = at;
        while (bytes[at] > SPACE) at++;
        bounds[cell++] = at;
      }
      if (bytes[at++] !== NEWLINE) return false;
    }
    return true;
  }
}

/**
 * Whether the cell has the punctuation of an ISO time. At most 12 decimals are allowed, which keeps the seconds exact.
 */
function hasIsoMarks(bytes: Buffer, start: number, end: number): boolean {
  const length = end - start;
  if (length !== 19 && !(length > 20 && length <= 32 && bytes[start + 19] === POINT)) return false;
  const between = bytes[start + 10] === LETTER_T || bytes[start + 10] === SPACE;
  const dashes = bytes[start + 4] === MINUS && bytes[start + 7] === MINUS;
  return between && dashes && bytes[start + 13] === COLON && bytes[start + 16] === COLON;
}

/** The value of two digits, or 10,000 if they are not digits, which fails every range check. */
function twoDigits(bytes: Buffer, at: number): number {
  const [tens, ones] = [bytes[at] - ZERO, bytes[at + 1] - ZERO];
  return tens >= 0 && tens <= 9 && ones >= 0 && ones <= 9 ? 10 * tens + ones : 10_000;
}
