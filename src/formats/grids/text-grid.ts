import { DataError, errorAt, quoted } from "../../common/errors.js";
import { ELLIPSOIDS, type EllipsoidName } from "../../geodesy/ellipsoid-shift.js";
import { MOST_GRID_NODES } from "../../model/grid.js";
import type { Source } from "../decoding/source.js";
import { isComment } from "../text/cells.js";
import { textLines } from "../text/lines.js";
import { isMissing, parseNumber } from "../text/number.js";
import { type Axis, DAMAGED, ellipsoidInNotes, type GridFile, orientGrid } from "./grid-file.js";
import { heldGrid } from "./nodes.js";

/* What the text grids of geodesy share: ICGEM's, ISG's and GRAVSOFT's. */

/** The bounds may miss a whole number of steps by this share of one, since they are rounded. */
const BOUNDS_SLACK = 0.1;
const MOST_HEAD_LINES = 10_000;

export interface WordLine {
  line: number;
  words: string[];
}

/** Fortran runs a negative number that fills its field into the one before. */
export function wordsOf(text: string): string[] {
  return text.trim().split(/\s+|(?<=\d)(?=-\d)/);
}

/**
 * Gives `begin` the lines above `end_of_head`, and then each line below to the reader that it returns. If the format
 * is not `headed`, every line goes to the reader.
 */
export async function readTextGrid(
  source: Source,
  headed: boolean,
  begin: (head: string[]) => { add(line: WordLine): void; finish(): GridFile },
): Promise<GridFile> {
  const head: string[] = [];
  let reader = headed ? undefined : begin(head);
  let lastWord = "";
  for await (const { firstLine, lines, unended } of textLines(source)) {
    for (const [index, text] of lines.entries()) {
      const line = firstLine + index;
      if (!reader) {
        if (/^\s*end_of_head/i.test(text)) reader = begin(head);
        else if (head.push(text) > MOST_HEAD_LINES) throw errorAt(source.name, `line ${line}`, "still no end_of_head");
      } else if (text.trim() !== "" && !isComment(text)) {
        const words = wordsOf(text);
        const last = words[words.length - 1];
        // These formats have a fixed number of decimals, so a last number with fewer has lost some.
        if (unended && decimalsOf(last) < decimalsOf(lastWord))
          throw errorAt(source.name, `line ${line}`, "the file ends inside a number; copy it again, or end the line");
        lastWord = last;
        reader.add({ line, words });
      }
    }
  }
  if (!reader) throw new DataError(`${source.name}: ends without end_of_head; ${DAMAGED}`);
  return reader.finish();
}

export function numberOf(word: string): number | undefined {
  return parseNumber(word) ?? parseNumber(word, "comma");
}

/** NaN for a word that says there is no value. Fortran's stars stand for a value that did not fit, and are refused. */
export function valueAt(name: string, line: number, word: string): number {
  const value = numberOf(word);
  if (value !== undefined || (isMissing(word) && !word.includes("*"))) return value ?? Number.NaN;
  throw errorAt(name, `line ${line}`, `${quoted(word)} is not a number; write NaN where there is no value`);
}

/** Undoes the rounding to six decimals of a whole or half second of arc. */
export function exactDegrees(degrees: number): number {
  const exact = Math.round(degrees * 7200) / 7200;
  return Math.abs(exact - degrees) < 1e-6 ? exact : degrees;
}

/** How many steps make the span, if a whole number do. A step such as 0.0167 may stand for whole seconds of arc. */
export function stepsIn(spanDegrees: number, stepDegrees: number): number | undefined {
  const seconds = Math.round(stepDegrees * 3600) / 3600;
  const rounding = Math.min(10 ** -Math.max(4, decimalsOf(String(stepDegrees))), stepDegrees / 100);
  return (Math.abs(seconds - stepDegrees) < rounding ? [seconds, stepDegrees] : [stepDegrees])
    .map((step) => spanDegrees / step)
    .filter((steps) => steps > 0 && Math.abs(steps - Math.round(steps)) < BOUNDS_SLACK)
    .map(Math.round)[0];
}

/** Gathers the values of a grid that lists them row by row, however they are wrapped into lines. */
export function valuesInRows(name: string, longitudes: Axis, latitudes: Axis, isFill: (value: number) => boolean) {
  const size = `${longitudes.count} × ${latitudes.count} nodes`;
  const grid = orientGrid(name, longitudes, latitudes, (window) => stored.read(window));
  if (longitudes.count * latitudes.count > MOST_GRID_NODES)
    throw errorAt(name, "header", `${size} are over ${MOST_GRID_NODES}, the limit of a text grid; give it as netCDF`);
  const values = new Float64Array(longitudes.count * latitudes.count);
  const stored: GridFile = heldGrid(name, { layout: grid.layout, values });
  let count = 0;
  return {
    add({ line, words }: WordLine): void {
      if (count + words.length > values.length)
        throw errorAt(name, `line ${line}`, `has more values than the header's ${size}; mend the header`);
      for (const word of words) {
        const value = valueAt(name, line, word);
        values[count++] = isFill(value) ? Number.NaN : value;
      }
    },
    finish(): GridFile {
      if (count < values.length) throw new DataError(`${name}: has ${count} values for ${size}; ${DAMAGED}`);
      return grid;
    },
  };
}

/** What a header's name for its ellipsoid, and any semi-major axis, say of the heights. */
export function statedEllipsoid(text = "", axisMetres?: number): Pick<GridFile, "ellipsoid" | "foreignEllipsoid"> {
  const byAxis = (Object.keys(ELLIPSOIDS) as EllipsoidName[]).find(
    (name) => ELLIPSOIDS[name].semiMajorAxisMetres === axisMetres,
  );
  const ellipsoid = ellipsoidInNotes([`ellipsoid ${text}`]) ?? byAxis;
  // ISG 1 has one field for the ellipsoid or the frame, and these frames use GRS80.
  if (!ellipsoid && /^(itrf|etr[fs]|sirgas|nad ?83|gda|cgcs)/i.test(text)) return { ellipsoid: "grs80" };
  return ellipsoid || isMissing(text) ? { ellipsoid } : { foreignEllipsoid: text };
}

/** A value in a field of its own, to 0.1 mm or 0.1 µGal. `fill` stands for a masked node. */
export function valueField(value: number, fill: number): string {
  return ` ${(Number.isNaN(value) ? fill : value).toFixed(4).padStart(10)}`;
}

function decimalsOf(word: string): number {
  return /[.,](\d*)/.exec(word)?.[1].length ?? 0;
}
