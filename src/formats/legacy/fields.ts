import { DataError, errorAt, quoted } from "../../common/errors.js";

/** One of Fortran's edit descriptors, with the blanks that lead it. */
export interface Field {
  /** For messages. */
  name: string;
  kind: "F" | "D" | "I";
  skip: number;
  width: number;
  decimals: number;
}

/** What the 1989 programs write where there is no value. */
const NO_VALUE = -1000;

const INTEGER = /^ *[+-]?\d+$/;
const REAL = /^ *([+-]?(?:\d+\.\d*|\.\d+))(?:[DE]([+-]?\d+)|([+-]\d{3}))?$/i;

/** A field from its descriptor, such as `F7.2`, `I10` or `1X,D10.4`. */
export function field(name: string, descriptor: string): Field {
  const [, skip = 0, kind, width, decimals = 0] = /^(?:(\d+)X,)?([FDI])(\d+)(?:\.(\d+))?$/.exec(descriptor) as string[];
  return { name, kind: kind as Field["kind"], skip: Number(skip), width: Number(width), decimals: Number(decimals) };
}

/** The value as Fortran writes it, except that one which does not fit is an error, and not asterisks. */
export function writeField({ name, kind, skip, width, decimals }: Field, value: number): string {
  const text = kind === "D" ? withExponent(value, decimals) : value.toFixed(decimals);
  if (Math.abs(value) < (kind === "D" ? Number.POSITIVE_INFINITY : 1e20) && text.length <= width) {
    return text.padStart(skip + width);
  }
  const descriptor = `${kind}${width}${kind === "I" ? "" : `.${decimals}`}`;
  throw new DataError(`the ${name} ${value} does not fit the legacy field ${descriptor}; write another format`);
}

/** As `writeField`, with NaN written as no value. */
export function writeOptional(field: Field, value: number): string {
  if (Number.isNaN(value)) return writeField(field, NO_VALUE);
  const text = writeField(field, value);
  if (Number(text) !== NO_VALUE) return text;
  throw new DataError(`the ${field.name} ${value} would mean no value in a legacy file; write another format`);
}

/**
 * As `writeField`, with more decimals where the descriptor's would round the value and the width has room. A FORMAT
 * reads that rightly, since a decimal point in the field overrides the descriptor's.
 */
export function writeUnrounded(field: Field, value: number): string {
  const miss = (text: string): number => Math.abs(realOf(text) - value);
  let best = writeField(field, value);
  for (let decimals = 1; miss(best) > 1e-10 && value.toFixed(decimals).length <= field.width; decimals++) {
    const text = value.toFixed(decimals).padStart(field.skip + field.width);
    if (miss(text) < miss(best)) best = text;
  }
  return best;
}

export function noValueAsNaN(value: number): number {
  return value === NO_VALUE ? Number.NaN : value;
}

/**
 * The values of a line, which may end after any multiple of `group` fields. Where Fortran would take blanks for zeros or
 * supply a decimal point, this refuses: both are what a cut or shifted line looks like.
 */
export function readFields(name: string, line: number, text: string, fields: Field[], group = fields.length): number[] {
  const filled = text.trimEnd();
  const values: number[] = [];
  let at = 0;
  const fault = (start: number, cause: string): DataError => errorAt(name, `line ${line}, column ${start + 1}`, cause);
  for (const { name: what, kind, skip, width } of fields) {
    if (at === filled.length && values.length > 0 && values.length % group === 0) break;
    const start = at + skip;
    const cell = filled.slice(start, start + width);
    if (cell.includes("*")) {
      throw fault(start, `the ${what} is asterisks, so it overflowed when it was written; write the file again`);
    }
    if (cell.length < width) throw fault(start, `the line ends before the ${what} does; it is cut or shifted`);
    const value = kind !== "I" ? realOf(cell) : INTEGER.test(cell) ? Number(cell) : Number.NaN;
    if (!Number.isFinite(value) || filled.slice(at, start).trim() !== "") {
      const found = quoted(filled.slice(at, start + width).slice(-39));
      throw fault(
        start,
        `found ${found}, and expected the ${what} to end in column ${start + width}; keep the columns`,
      );
    }
    values.push(value);
    at = start + width;
  }
  if (at < filled.length) throw fault(at, `${quoted(filled.slice(at))} follows the last field; remove it`);
  return values;
}

function realOf(text: string): number {
  const [, mantissa, exponent, longExponent] = REAL.exec(text) ?? [];
  return Number(`${mantissa}e${exponent ?? longExponent ?? 0}`);
}

/** `0.1234D+02`. An exponent of three digits takes the letter's place. */
function withExponent(value: number, decimals: number): string {
  const [digits, power] = Math.abs(value)
    .toExponential(decimals - 1)
    .split("e");
  const exponent = value === 0 ? 0 : Number(power) + 1;
  const size = String(Math.abs(exponent)).padStart(2, "0");
  return `${value < 0 ? "-" : ""}0.${digits.replace(".", "")}${size.length > 2 ? "" : "D"}${exponent < 0 ? "-" : "+"}${size}`;
}
