import { errorAt, quoted } from "../../common/errors.js";
import type { Source } from "../decoding/source.js";
import { isBlank } from "../text/cells.js";
import { field, writeField } from "./fields.js";
import { filledLines, headLines } from "./lines.js";

/** (I1,2I10), after a flag of 0. */
const POSITION = field("pass position", "I10");

/** Lines in the legacy columns, or pairs of whole numbers under an optional header, or the header that convert writes. */
export function isDroppedCrossovers(head: Buffer): boolean {
  const lines = headLines(head).filter((text) => !isBlank(text));
  const rows = lines.filter((text, index) => index > 0 || !isHeader(text)).slice(0, 3);
  const isRow = (text: string): boolean =>
    /^[\d ] [ \d]{8}\d [ \d]{8}\d\s*$/.test(text) || (cellsOf(text).length === 2 && cellsOf(text).every(isWhole));
  return lines.some((text) => /^\W*position_[ab]\b/i.test(text)) || (rows.length > 0 && rows.every(isRow));
}

export function encodeDroppedCrossovers(pairs: [number, number][]): string {
  return pairs.map((pair) => `0${pair.map((position) => writeField(POSITION, position)).join("")}\n`).join("");
}

/**
 * Pairs of pass positions, counted from 1. These lists are typed by hand, so any separator will do and the flag may be
 * left out. A line whose flag is not 0 drops nothing, and goes to `onKept`.
 */
export async function decodeDroppedCrossovers(source: Source, onKept?: () => void): Promise<[number, number][]> {
  const pairs: [number, number][] = [];
  let first = true;
  for await (const lines of filledLines(source)) {
    for (const { line, text } of lines) {
      if (isBlank(text)) continue;
      const header = first && isHeader(text);
      first = false;
      if (header) continue;
      const cells = cellsOf(text);
      const [a, b] = cells.slice(-2).map(Number);
      const flagged = cells.length === 3 && cells[0].length === 1;
      if (!(flagged || cells.length === 2) || !cells.every(isWhole) || a < 1 || b < 1 || a === b) {
        const found = quoted(text.trim().replace(/\s+/g, " "));
        throw errorAt(
          source.name,
          `line ${line}`,
          `found ${found}; give 0, then two passes' positions, counted from 1`,
        );
      }
      if (flagged && cells[0] !== "0") onKept?.();
      else pairs.push([a, b]);
    }
  }
  return pairs;
}

function cellsOf(text: string): string[] {
  return text.match(/[^\s,;|"]+/g) ?? [];
}

function isWhole(cell: string): boolean {
  return /^\d{1,10}(\.0*)?$/.test(cell);
}

function isHeader(text: string): boolean {
  return /^[\s"]*[a-z]/i.test(text) && !cellsOf(text).some(isWhole);
}
