import { errorAt } from "../../common/errors.js";
import type { Covariance, CovarianceTable } from "../../model/covariance.js";
import { covarianceTable, MOST_ROWS } from "../covariance/csv.js";
import type { Source } from "../decoding/source.js";
import { field, readFields, writeField, writeUnrounded } from "./fields.js";
import { filledLines, headLines } from "./lines.js";

/** (1X,D10.4,3D20.13) */
const DISTANCE = field("distance", "1X,D10.4");
const COVARIANCES = ["Cnn", "Cng", "Cgg"].map((name) => field(name, "D20.13"));

export function isLegacyCovariance(head: Buffer): boolean {
  return /^ *0?\.0000[DE]\+00 [ 0]\.\d{13}[DE]/i.test(headLines(head)[0] ?? "");
}

export function encodeLegacyCovariance({ distanceDegrees, geoid, cross, gravity }: CovarianceTable): string {
  return Array.from(distanceDegrees, (distance, row) => {
    const cells = [geoid, cross, gravity].map((column, index) => writeField(COVARIANCES[index], column[row]));
    return `${writeUnrounded(DISTANCE, distance)}${cells.join("")}\n`;
  }).join("");
}

/** The table names no noise, so the samples' own sigmas stand. */
export async function decodeLegacyCovariance(source: Source): Promise<Covariance> {
  const rows: { line: number; values: number[] }[] = [];
  for await (const lines of filledLines(source)) {
    for (const { line, text } of lines) {
      rows.push({ line, values: readFields(source.name, line, text, [DISTANCE, ...COVARIANCES]) });
      if (rows.length > MOST_ROWS)
        throw errorAt(source.name, `line ${line}`, `over ${MOST_ROWS} rows, which is the limit`);
    }
  }
  return { table: covarianceTable(source.name, rows), noise: [] };
}
