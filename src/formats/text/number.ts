export type DecimalMark = "point" | "comma";

const DECIMAL = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][+-]?\d+)?$/;

/** A finite decimal number, or undefined. Takes spaces around it, Fortran's D exponent and the typographic minus. */
export function parseNumber(text: string, mark: DecimalMark = "point"): number | undefined {
  if (mark === "comma" && text.includes(".")) return undefined;
  let plain = mark === "comma" ? text.replace(",", ".") : text;
  if (!DECIMAL.test(plain)) {
    plain = plain.trim().replace(/[dD]/, "e").replaceAll("−", "-");
    if (!DECIMAL.test(plain)) return undefined;
  }
  const value = Number(plain);
  return Number.isFinite(value) ? value : undefined;
}

/** Whether the text is a number with either decimal mark. */
export function isNumber(text: string): boolean {
  return (parseNumber(text) ?? parseNumber(text, "comma")) !== undefined;
}

/** True of numbers and of most dates, and false of names. */
export function startsLikeNumber(text: string): boolean {
  return /^\s*[-+−]?[.,]?\d/.test(text);
}

const NO_VALUE = /^(?:|[+-]?nan|n\/?a|null|none|missing|-+|\.|\*+|#n\/a|<na>|nat)$/i;

/** Whether a cell is empty, or says in a usual way that it has no value. */
export function isMissing(text: string): boolean {
  return NO_VALUE.test(text.trim());
}

/** Rounded to `decimals` places, with no trailing zeros, and empty for NaN. */
export function decimalText(value: number, decimals: number): string {
  if (!Number.isFinite(value)) return "";
  const scale = 10 ** decimals;
  return String(Math.round(value * scale) / scale);
}
