import { DataError, errorAt } from "../../common/errors.js";
import { parameterCount, type Solution } from "../../model/solution.js";
import type { Source } from "../decoding/source.js";
import { field, readFields, writeField } from "./fields.js";
import { filledLines, headLines, wrapFields } from "./lines.js";

/** (4D20.13) */
const ELEMENT = field("covariance", "D20.13");
const LINE = [ELEMENT, ELEMENT, ELEMENT, ELEMENT];

/** One element of the upper triangle, in m². Rows and columns count from 1, and skip the reference pass. */
export type BiasCovariance = [row: number, column: number, squareMetres: number];

type Batches = AsyncIterable<BiasCovariance[]> | Iterable<BiasCovariance[]>;

export function isBiasCovariance(head: Buffer): boolean {
  return /^ *0?\.\d{13}[DE][+-]\d\d(?: *-?0?\.\d{13}[DE+-]|\s*$)/i.test(headLines(head)[0] ?? "");
}

/** The index of the pass with most crossovers; of several, the earliest. */
export function mostCrossedPass({ biases }: Solution): number {
  return biases.reduce((best, { crossovers }, index) => (crossovers > biases[best].crossovers ? index : best), 0);
}

/** The covariance of each bias less that of the pass at `reference`, which is left out: a column at a time. */
export function* biasCovarianceAbout(solution: Solution, reference: number): Generator<BiasCovariance[]> {
  const { biases, covariance } = solution;
  if (biases.length < 2) throw new DataError("a lone pass has no bias covariance; write another format");
  if (!covariance) {
    throw new DataError(
      `a solution of ${biases.length} passes keeps no covariance; adjust fewer, or write another format`,
    );
  }
  const size = parameterCount(solution);
  const at = (row: number, column: number): number => covariance[row * size + column];
  const kept = [...biases.keys()].filter((index) => index !== reference);
  for (const [column, b] of kept.entries()) {
    yield kept
      .slice(0, column + 1)
      .map((a, row) => [
        row + 1,
        column + 1,
        at(a, b) - at(a, reference) - at(reference, b) + at(reference, reference),
      ]);
  }
}

/** The upper triangle, by columns. */
export async function* encodeBiasCovariance(batches: Batches): AsyncGenerator<string> {
  let cells: string[] = [];
  for await (const elements of batches) {
    cells = cells.concat(elements.map(([, , value]) => writeField(ELEMENT, value)));
    yield wrapFields(cells.splice(0, cells.length - (cells.length % LINE.length)), LINE.length);
  }
  yield wrapFields(cells, LINE.length);
}

export async function* decodeBiasCovariance(source: Source): AsyncGenerator<BiasCovariance[]> {
  let [row, column, count] = [1, 1, 0];
  for await (const lines of filledLines(source)) {
    const elements: BiasCovariance[] = [];
    for (const { line, text } of lines) {
      const fault = (cause: string): DataError => errorAt(source.name, `line ${line}`, `${cause}; copy the file again`);
      if (count % LINE.length !== 0) throw fault(`the line above has fewer than ${LINE.length} values`);
      for (const value of readFields(source.name, line, text, LINE, 1)) {
        if (row === column && value < 0)
          throw fault(`the variance of bias ${row} is negative, so values are out of place`);
        elements.push([row, column, value]);
        [row, column, count] = row === column ? [1, column + 1, count + 1] : [row + 1, column, count + 1];
      }
    }
    yield elements;
  }
  if (row !== 1) throw new DataError(`${source.name}: ${count} values are no triangle, so it was cut; copy it again`);
}
