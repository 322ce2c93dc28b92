import { DataError, errorAt, quoted } from "../../common/errors.js";
import { type Grid, MOST_GRID_NODES } from "../../model/grid.js";
import type { Source } from "../decoding/source.js";
import { type Bounds, wrongBounds } from "./bounds.js";
import { filledLines, headLines } from "./lines.js";

/** (3X,65I1). One READ takes the whole mask, so rows of any other length run on from line to line. */
const LEAD = "   ";
const LINE_DIGITS = 65;

export function isLegacyMask(head: Buffer): boolean {
  const lines = headLines(head).slice(0, 2);
  return lines.length > 0 && lines.every((text, index) => (index === 0 ? /^ *[01]{4,}\s*$/ : /^ *\d+\s*$/).test(text));
}

/** North first. A node is water unless it is zero or masked. */
export function* encodeLegacyMask({ layout, values }: Grid): Generator<string> {
  const { columns, rows, longitudeStepDegrees, latitudeStepDegrees } = layout;
  if (columns !== LINE_DIGITS && Math.abs(longitudeStepDegrees / latitudeStepDegrees - 1) > 1e-4) {
    throw new DataError("a legacy mask does not say how long its rows are, so it needs the same spacing both ways");
  }
  let digits = "";
  for (let row = rows - 1; row >= 0; row--) {
    for (const value of values.subarray(row * columns, (row + 1) * columns)) {
      digits += value ? "1" : "0";
      if (digits.length < LINE_DIGITS) continue;
      yield `${LEAD}${digits}\n`;
      digits = "";
    }
  }
  if (digits !== "") yield `${LEAD}${digits}\n`;
}

/** Lines of any length but 65 are rows. Otherwise the rows are as long as square cells within the bounds make them. */
export async function decodeLegacyMask(source: Source, bounds: Bounds): Promise<Grid> {
  const lines = await readDigits(source);
  const [digits, width] = [lines.join(""), lines[0]?.length];
  const { west, east, south, north } = bounds.region;
  const aspect = (east - west) / (north - south);
  // The root of (aspect × steps + 1)(steps + 1) = nodes.
  const steps = (Math.sqrt((aspect + 1) ** 2 + 4 * aspect * (digits.length - 1)) - aspect - 1) / (2 * aspect);
  const square = [steps, aspect * steps].every((count) => Math.abs(count - Math.round(count)) < 0.01);
  const runsOn = width === LINE_DIGITS || lines.length === 1;
  const columns = square && runsOn ? Math.round(aspect * steps) + 1 : width;
  const rows = digits.length / columns;
  const fits = bounds.own || (square && rows === Math.round(steps) + 1);
  if (!fits || !Number.isInteger(rows) || rows < 2) {
    throw wrongBounds(source.name, `has ${digits.length} nodes in ${lines.length} lines`, bounds);
  }
  const layout = {
    westDegrees: west,
    southDegrees: south,
    longitudeStepDegrees: (east - west) / (columns - 1),
    latitudeStepDegrees: (north - south) / (rows - 1),
    columns,
    rows,
  };
  const digitAt = (node: number): string =>
    digits[(rows - 1 - Math.floor(node / columns)) * columns + (node % columns)];
  return { layout, values: new Float64Array(digits.length).map((_, node) => Number(digitAt(node))) };
}

async function readDigits(source: Source): Promise<string[]> {
  const lines: string[] = [];
  for await (const batch of filledLines(source)) {
    for (const { line, text } of batch) {
      const digits = text.trim();
      const stray = digits.search(/\D/);
      if (stray >= 0) {
        const place = `line ${line}, column ${text.indexOf(digits) + stray + 1}`;
        throw errorAt(source.name, place, `${quoted(digits[stray])} is not a digit; write 1 for water and 0 for land`);
      }
      const width = lines[0]?.length ?? digits.length;
      if (digits.length > width || (lines.at(-1)?.length ?? width) < width) {
        throw errorAt(source.name, `line ${line}`, `this line or the one above lacks the ${width} digits of the first`);
      }
      if (lines.push(digits) * width > MOST_GRID_NODES + width) {
        throw errorAt(source.name, `line ${line}`, `over ${MOST_GRID_NODES} nodes, the limit`);
      }
    }
  }
  return lines;
}
