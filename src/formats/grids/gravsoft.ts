import { DataError, errorAt } from "../../common/errors.js";
import { type Grid, layoutRegion } from "../../model/grid.js";
import type { Source } from "../decoding/source.js";
import { headLines, wrapFields } from "../legacy/lines.js";
import { DAMAGED, type GridFile } from "./grid-file.js";
import {
  exactDegrees,
  numberOf,
  readTextGrid,
  stepsIn,
  valueField,
  valuesInRows,
  type WordLine,
  wordsOf,
} from "./text-grid.js";

/*
 * GRAVSOFT's `.gri` (Forsberg and Tscherning 2014). A label gives the outer nodes and the steps: south, north, west,
 * east, latitude step, longitude step. The rows follow from the north, wrapped at any width.
 */

const NO_VALUE = 9999;
const VALUES_PER_LINE = 8;

/** Programs also write the fill as 9999.99. */
const isFill = (value: number): boolean => Math.floor(value) === NO_VALUE;

export function isGravsoft(head: Buffer): boolean {
  return labelOf(wordsOf(headLines(head)[0] ?? "")) !== undefined;
}

export function openGravsoft(source: Source): Promise<GridFile> {
  let rows: ReturnType<typeof valuesInRows> | undefined;
  return readTextGrid(source, false, () => ({
    add(line) {
      if (rows) rows.add(line);
      else rows = rowsUnder(source.name, line);
    },
    finish() {
      if (!rows) throw new DataError(`${source.name}: has no GRAVSOFT label; ${DAMAGED}`);
      return rows.finish();
    },
  }));
}

export function* encodeGravsoft({ layout, values }: Grid): Generator<string> {
  if (values.some(isFill)) throw new DataError(`a node is ${NO_VALUE}, which gri takes for no value; write netcdf`);
  const { south, north, west, east } = layoutRegion(layout);
  const label = [south, north, west, east, layout.latitudeStepDegrees, layout.longitudeStepDegrees];
  yield `${label.map((degrees) => ` ${degrees.toFixed(10)}`).join("")}\n`;
  for (let row = layout.rows - 1; row >= 0; row--) {
    const ofRow = values.subarray(row * layout.columns, (row + 1) * layout.columns);
    const fields = Array.from(ofRow, (value) => valueField(value, NO_VALUE));
    yield wrapFields(fields, VALUES_PER_LINE);
  }
}

function labelOf(words: string[]) {
  const numbers = words.map((word) => numberOf(word) ?? Number.NaN);
  const [south, north, west, east] = numbers.map(exactDegrees);
  const [latitudeStep, longitudeStep] = numbers.slice(4);
  const fits = (span: number, step: number): boolean => step > 0 && span > 0.9 * step;
  return words.length === 6 && fits(north - south, latitudeStep) && fits(east - west, longitudeStep)
    ? { south, north, west, east, latitudeStep, longitudeStep }
    : undefined;
}

function rowsUnder(name: string, { line, words }: WordLine) {
  const label = labelOf(words);
  const across = label && stepsIn(label.east - label.west, label.longitudeStep);
  const up = label && stepsIn(label.north - label.south, label.latitudeStep);
  if (!label || !across || !up) {
    const cause = "a GRAVSOFT label is south, north, west, east and two steps, and these steps do not fit the bounds";
    throw errorAt(name, `line ${line}`, cause);
  }
  const longitudes = { firstDegrees: label.west, stepDegrees: (label.east - label.west) / across, count: across + 1 };
  const latitudes = { firstDegrees: label.north, stepDegrees: (label.south - label.north) / up, count: up + 1 };
  return valuesInRows(name, longitudes, latitudes, isFill);
}
