import { quoted } from "../../common/errors.js";
import { isFill, looksLikeFill } from "../decoding/fills.js";
import { type DecimalMark, isMissing, parseNumber } from "../text/number.js";
import { type PlainBlock, UNSURE } from "../text/plain-block.js";
import { cellError, RowError } from "./cell-error.js";
import type { Column } from "./columns.js";

/** A value in metres, degrees or seconds; NaN where the row has none. Throws a `RowError` for a bad one. */
export interface CellReader {
  (cells: string[]): number;
  /** The same for a whole block, with `UNSURE` for each value that is not plain and usual. */
  column?(block: PlainBlock, into: Float64Array): void;
}

export type ColumnReader = CellReader & Required<Pick<CellReader, "column">>;

export interface NumberStyle {
  decimal: DecimalMark;
  fill?: number;
  warn(message: string): void;
}

interface Quantity {
  units: [RegExp, number][];
  /** Outside this range a number is impossible. */
  range: [number, number];
  /** Outside this range, a number that looks like a fill value is taken as one. */
  usual: [number, number];
  advice: string;
  /** The letters that may stand for the sign: positive, then negative. */
  hemispheres?: string;
}

const LENGTHS: [RegExp, number][] = [
  [/^(m|met(er|re)s?)$/, 1],
  [/^(dm|decimet(er|re)s?)$/, 0.1],
  [/^(cm|centimet(er|re)s?)$/, 0.01],
  [/^(mm|millimet(er|re)s?)$/, 0.001],
  [/^(km|kilomet(er|re)s?)$/, 1000],
  [/^(ft|feet|foot)$/, 0.3048],
];

const ANGLES: [RegExp, number][] = [
  [/^(°|º|deg|degrees?)?(w|west|s|south)$/, -1],
  [/^(°|º|dd|deg|degs|degrees?)?(e|east|n|north)?$/, 1],
  [/^(rad|radians?)$/, 180 / Math.PI],
  [/^microdeg(rees?)?$/, 1e-6],
];

const CHECK_ORDER = "check the order of the columns, or give --fill if it means no value";
const CHECK_UNIT = "state the unit, as in --columns 'height[mm]=NAME', or give --fill if it means no value";

export const QUANTITIES = {
  lon: { units: ANGLES, range: [-360, 360], usual: [-360, 360], advice: CHECK_ORDER, hemispheres: "EW" },
  lat: { units: ANGLES, range: [-90, 90], usual: [-90, 90], advice: CHECK_ORDER, hemispheres: "NS" },
  // Water lies between the Dead Sea and the high Andes.
  height: { units: LENGTHS, range: [-10000, 10000], usual: [-500, 7000], advice: CHECK_UNIT },
  sigma: { units: LENGTHS, range: [0, 10000], usual: [0, 30], advice: "give --fill if it means no value" },
  swath: {
    units: LENGTHS,
    range: [-1e6, 1e6],
    usual: [-1e6, 1e6],
    advice: "state the unit, as in --columns 'swath_distance[km]=NAME'",
  },
} satisfies Record<string, Quantity>;

/** Why a height that is built from a range is left out, when it lies outside the usual ones. */
export const FAR_FROM_WATER = "range far from any water";

/** A term of a sum may be an altitude or a range. */
const TERM: Quantity = { ...QUANTITIES.height, range: [-1e8, 1e8] };

/** Reads a height that is a sum of columns, each in its own unit. */
export function sumReader(terms: NonNullable<Column["terms"]>, style: NumberStyle): CellReader {
  const readers = terms.map((term) => quantityReader(term, TERM, style));
  return (cells) => readers.reduce((sum, read, index) => sum + terms[index].sign * read(cells), 0);
}

export function quantityReader(column: Column, quantity: Quantity, style: NumberStyle): ColumnReader {
  const scale = unitScale(column, quantity, style);
  const [lowest, highest] = quantity.range;
  const [low, high] = quantity.usual;
  const read: CellReader = (cells) => {
    const cell = cells[column.index];
    const number = parseNumber(cell, style.decimal) ?? withHemisphere(cell, quantity, style) ?? noNumber(column, cell);
    const value = number * scale;
    if (isFill(number, style.fill)) return Number.NaN;
    if (value >= low && value <= high) return value;
    if (Number.isNaN(number) || looksLikeFill(number)) return Number.NaN;
    if (value >= lowest && value <= highest) return value;
    throw cellError(column, cell, `is outside ${lowest} to ${highest}; ${quantity.advice}`);
  };
  return Object.assign(read, { column: scaledColumn(column, style, { offset: 0, scale, low, high }) });
}

/** Reads a block's column as `offset + number × scale`. Fill values, and all outside `low` to `high`, are `UNSURE`. */
export function scaledColumn(
  { index }: Column,
  { decimal, fill = -9999 }: NumberStyle,
  { offset, scale, low, high }: Record<"offset" | "scale" | "low" | "high", number>,
): ColumnReader["column"] {
  return (block, into) => {
    block.numbers(index, decimal, into);
    for (let row = 0; row < block.count; row++) {
      const number = into[row];
      const value = offset === 0 ? number * scale : offset + number * scale;
      into[row] = value;
      if (value < low || value > high || isFill(number, fill)) into[row] = UNSURE;
    }
  };
}

/** NaN for a cell that says it has no value; any other is an error. */
export function noNumber(column: Column, cell: string): number {
  if (isMissing(cell)) return Number.NaN;
  if (/^-?\d{1,3}([\s.,']\d{3})+[.,]\d+$/.test(cell.trim())) {
    throw cellError(column, cell, "has a thousands separator; save the table without them");
  }
  const mark = (["point", "comma"] as const).find((other) => parseNumber(cell, other) !== undefined);
  const advice = mark ? `if its ${mark} marks decimals, give --decimal ${mark}` : "mend the row, or use --skip-bad";
  throw cellError(column, cell, `is not a number${mark ? " as the table writes them" : ""}; ${advice}`);
}

/** `6.98°S` and `23.5 W`. */
function withHemisphere(cell: string, { hemispheres }: Quantity, { decimal }: NumberStyle): number | undefined {
  const parts = hemispheres && /^([-\d.,]+) ?°? ?([NSEW]?)$/.exec(cell.trim());
  if (!parts || !hemispheres.includes(parts[2]) || (parts[2] && parts[1].startsWith("-"))) return undefined;
  const number = parseNumber(parts[1], decimal);
  return number !== undefined && parts[2] === hemispheres[1] ? -number : number;
}

/** Reads `cm`, `m above WGS84`, `degrees_east` and `1e-4 m`. */
export function unitScale(
  { unit, name }: Pick<Column, "unit" | "name">,
  { units }: Quantity,
  { warn }: Pick<NumberStyle, "warn">,
): number {
  if (unit === "") return 1;
  const words = unit.replace(/^(deg[a-z]*|°)[ _](?=[nsew])/, "$1").split(/[\s,;]+/);
  for (const [position, word] of words.entries()) {
    const scale = units.find(([pattern]) => pattern.test(word))?.[1];
    if (scale !== undefined) return scale * (position === 1 ? (parseNumber(words[0]) ?? 1) : 1);
  }
  if (/^(\S*\d ?(?:[cm]?m|deg[a-z]*)|in|inch(es)?|[uμn]m)$/.test(unit)) {
    throw new RowError(`the unit of ${quoted(name)} is not known; state it, as in --columns 'height[mm]=NAME'`);
  }
  warn(
    `${quoted(name)} states no unit that is known, so it is read as ${units === ANGLES ? "degrees" : "metres"}; if that is wrong, state the unit, as in --columns 'height[mm]=NAME'`,
  );
  return 1;
}

/** The mark that the first rows use. Positions decide, since they never have a thousands separator. */
export function findDecimalMark(rows: string[][], columns: Column[]): DecimalMark {
  let [commas, points] = [0, 0];
  for (const cells of rows) {
    for (const { index } of columns) {
      if (cells[index].includes(",")) commas++;
      else if (cells[index].includes(".")) points++;
    }
  }
  return commas > points ? "comma" : "point";
}
