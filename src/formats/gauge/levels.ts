import { DataError, errorAt, quoted, UsageError } from "../../common/errors.js";
import { looksLikeFill } from "../decoding/fills.js";
import { findDecimalMark } from "../table/quantities.js";
import { isMissing, isNumber, parseNumber } from "../text/number.js";
import { ABOUT_A_VALUE, LEVEL_NAME, metresPer, OTHER_QUANTITY, USGS_UNITS, VALUE_NAME } from "./names.js";
import type { GaugeFormat } from "./options.js";
import type { Reading } from "./outages.js";
import { quantityColumn, rowUnits } from "./quantities.js";
import { type GaugeTable, mostCells } from "./table.js";

/** A column such as `136514_62614_00003`: a series, a parameter and, for daily values, a statistic. */
const USGS_NAME = /^(?:x|\d+)_(?:.*?_)??(\d{5})(?:_(\d{5}))?$/i;
const USGS_DAILY_MEAN = "00003";

const INCHES = /\binch|[([]in[)\]]|^in$/i;

/** A number with thousands separators, whose decimal mark shows which they are. */
const THOUSANDS = /^[-−]?\d{1,3}(?:(,\d{3})+\.\d+|(\.\d{3})+,\d+|([\s'’]\d{3})+([.,]\d+)?)$/;

/** No gauge reads this high or low, so a number beyond it that looks like a fill value is one. */
const FARTHEST_METRES = 10_000;

/** Codes for no value. Plain 99 or 999 could be a level, and so could -9.99. */
const MISSING_CODE = /^(-9{3,}([.,](9*|0*))?|-99[.,]9+|9{4,}([.,](9*|0*))?|999[.,]9{2,}|-3276[78]|-8{4,}|-7{3,})$/;

/** The column of levels, among those that do not give the time. */
export function levelColumn(table: GaugeTable, timeIndices: number[], { column, flagStart }: GaugeFormat): number {
  const others = table.names
    .map((name, index) => ({ name, index }))
    .filter(({ index }) => !timeIndices.includes(index));
  const numeric = others.filter(({ index }) =>
    mostCells(table, index, (cell) => isNumber(cell) || THOUSANDS.test(cell)),
  );
  const plain = (name: string): string => name.toLowerCase().replace(/\s*[([].*/, "");
  const measured = numeric.filter(
    ({ name, index }) => !ABOUT_A_VALUE.test(plain(name)) && index !== quantityColumn(table),
  );
  const possible = measured.filter(({ name }) => !OTHER_QUANTITY.test(name));
  // A number that never changes is a code or a position, unless the rows are too few to tell.
  const varies = (index: number): boolean =>
    table.rows.length < 3 || table.rows.some(({ cells }) => cells[index] !== table.rows[0].cells[index]);
  const coded = others.filter(({ name }) => USGS_UNITS.has(USGS_NAME.exec(name)?.[1] ?? ""));
  const choices =
    column === undefined
      ? [
          coded.filter(({ name }) => name.endsWith(USGS_DAILY_MEAN)),
          coded,
          possible.filter(({ name }) => LEVEL_NAME.test(name)),
          possible.filter(({ name }) => VALUE_NAME.test(plain(name))),
          possible.filter(({ name, index }) => !USGS_NAME.test(name) && varies(index)),
        ]
      : [
          others.filter(({ name, index }) => name === column || index + 1 === Number(column)),
          others.filter(({ name }) => plain(name) === plain(String(column))),
        ];
  const found = choices.find((choice) => choice.length > 0);
  if (found?.length === 1) return found[0].index;
  if (numeric.length === 0)
    throw new DataError(
      `${table.name}: has dates and no column of plain numbers; take out any units or thousands separators`,
    );
  const held = numeric.slice(0, 12).map(({ name, index }) => (name ? quoted(name) : `column ${index + 1}`));
  const advice = `say which is the level with ${flagStart}column`;
  if (found || column !== undefined) throw new UsageError(`${table.name}: holds ${held.join(", ")}; ${advice}`);
  throw new DataError(`${table.name}: holds no levels, only ${held.join(", ")}; fetch the water level, or ${advice}`);
}

/** The level of each row, or NaN where it has none. */
export function gaugeLevels(
  table: GaugeTable,
  index: number,
  format: GaugeFormat,
  warn: (message: string) => void,
): Omit<Reading, "seconds">[] {
  const { name, rows } = table;
  const scaleOf = scaleFinder(table, index, format, warn);
  const texts = rows.map(({ cells }) => withoutThousands(cells[index]));
  const mark = findDecimalMark(
    texts.map((text) => [text]),
    [{ index: 0, name, key: "", unit: "" }],
  );
  const none = { metres: Number.NaN, written: Number.NaN };
  return rows.map(({ line, cells }, row) => {
    const text = texts[row];
    // Agencies write a word in place of a value, such as Ice or Eqp.
    if (isMissing(text) || MISSING_CODE.test(text.replace("−", "-")) || /^\p{L}[\p{L} ]*$/u.test(text)) return none;
    const written = parseNumber(text, mark);
    if (written === undefined)
      throw errorAt(name, `line ${line}`, `${quoted(text)} is not a number as the other rows write them; mend it`);
    const metres = written * scaleOf(cells);
    return Math.abs(metres) > FARTHEST_METRES && looksLikeFill(written) ? none : { metres, written };
  });
}

function withoutThousands(cell: string): string {
  return THOUSANDS.test(cell) ? cell.replace(/[.,](?=.*[.,])|[\s'’]/g, "") : cell;
}

/** The metres in a row's unit. The option comes first, then the row, then the column's name, and last the metre. */
function scaleFinder(
  table: GaugeTable,
  index: number,
  { unit, flagStart }: GaugeFormat,
  warn: (message: string) => void,
): (cells: string[]) => number {
  const chosen = metresPer(unit);
  if (chosen) return () => chosen;
  const { name, names, units } = table;
  const heading = `${names[index]} ${units[index]}`.trim();
  const refusal = (text: string) => new DataError(`${name}: ${quoted(text)} is not in m, cm, mm or ft; convert it`);
  if (OTHER_QUANTITY.test(units[index]) || INCHES.test(heading)) throw refusal(heading);
  const stated = metresPer(heading) ?? metresPer(USGS_UNITS.get(USGS_NAME.exec(names[index])?.[1] ?? ""));
  const [unitOf, scales] = [rowUnits(table), new Map<string, number | undefined>()];
  return (cells) => {
    const text = unitOf(cells) ?? "";
    if (!scales.has(text)) {
      if (INCHES.test(text)) throw refusal(text);
      scales.set(text, metresPer(text) ?? stated);
      if (text && !scales.get(text))
        warn(`the unit ${quoted(text)} is not known, so metres are used; give ${flagStart}unit`);
    }
    return scales.get(text) ?? 1;
  };
}
