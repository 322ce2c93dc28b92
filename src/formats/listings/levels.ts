import { DataError, errorAt, quoted } from "../../common/errors.js";
import type { ComparedLevel, CurvePoint } from "../../model/gauge.js";
import type { Source } from "../decoding/source.js";
import { looksLikeText } from "../text/decode.js";
import { delimitedRows } from "../text/delimited.js";
import { isMissing, parseNumber } from "../text/number.js";
import { parseTime } from "../text/time.js";
import { type Column, encodeRecords } from "./records.js";
import { roundedTime } from "./results.js";

const CURVE_NAMES = ["time", "smoothed", "smoothed_error"];

/** Whether the first bytes are those of a `levels.csv`. The zero bytes of UTF-16 are passed over. */
export function isLevelTable(head: Buffer): boolean {
  const text = head.toString("latin1").replaceAll("\0", "");
  return looksLikeText(head) && CURVE_NAMES.every((name) => new RegExp(`\\b${name}\\b`).test(text));
}

/** Reads the smoothed curve back from a `levels.csv`. */
export async function decodeCurve(source: Source): Promise<CurvePoint[]> {
  const indicesIn = (cells: string[]) => CURVE_NAMES.map((name) => cells.findIndex((cell) => cell.trim() === name));
  const points: CurvePoint[] = [];
  for await (const { header, rows } of delimitedRows(source, (cells) => !indicesIn(cells).includes(-1))) {
    if (!header) throw new DataError(`${source.name}: no header names ${CURVE_NAMES.join(", ")}`);
    const indices = indicesIn(header.cells);
    for (const { line, cells } of rows) {
      const [timeSeconds, smoothedMetres, smoothedErrorMetres] = indices.map((index, column) => {
        const cell = cells[index] ?? "";
        if (column > 0 && index < cells.length && isMissing(cell)) return Number.NaN;
        const value = column === 0 ? parseTime(cell) : (parseNumber(cell) ?? parseNumber(cell, "comma"));
        if (value !== undefined) return value;
        throw errorAt(
          source.name,
          `line ${line}`,
          `${CURVE_NAMES[column]} is ${quoted(cell)}; give the file as run wrote it`,
        );
      });
      points.push({ timeSeconds, smoothedMetres, smoothedErrorMetres });
    }
  }
  if (points.length === 0) throw new DataError(`${source.name}: lists no levels`);
  return points;
}

const COMPARED_COLUMNS: Column<ComparedLevel>[] = [
  ["time", (row) => roundedTime(row.timeSeconds)],
  ["gauge", (row) => row.gaugeMetres, 4],
  ["smoothed", (row) => row.smoothedMetres, 4],
  ["smoothed_error", (row) => row.smoothedErrorMetres, 4],
  ["difference", (row) => row.differenceMetres, 4],
];

export function listComparedLevels(rows: ComparedLevel[]): AsyncGenerator<string> {
  return encodeRecords([rows], COMPARED_COLUMNS, "csv");
}
