import { DataError, errorAt, quoted } from "../../common/errors.js";
import { parseTideSystem } from "../../geodesy/tides.js";
import type { Source } from "../decoding/source.js";
import { headText } from "../legacy/lines.js";
import { isMissing } from "../text/number.js";
import { type Axis, DAMAGED, type GridFile, REPROJECT } from "./grid-file.js";
import { heldGrid, NodeList } from "./nodes.js";
import {
  exactDegrees,
  numberOf,
  readTextGrid,
  statedEllipsoid,
  stepsIn,
  valueAt,
  valuesInRows,
  type WordLine,
} from "./text-grid.js";

/* The format of the International Service for the Geoid, versions 1.0, 1.01 and 2.0. */

export function isIsg(head: Buffer): boolean {
  return headText(head).some((text) => /^\s*(isg\s+format|(lat|north)\s+min)\s*[=:]/i.test(text));
}

export function openIsg(source: Source): Promise<GridFile> {
  return readTextGrid(source, true, (head) => {
    const header = new Header(source.name, head);
    if (/^proj/i.test(header.text("coord type") ?? "") || header.text("north min"))
      throw errorAt(source.name, "header", `the coordinates are projected; ${REPROJECT}`);
    const format = header.text("data format") ?? "grid";
    if (!/^(grid|sparse)$/i.test(format))
      throw errorAt(source.name, "header", `data format is ${quoted(format)}, and must be grid or sparse`);
    const fill = header.text("nodata") === undefined ? undefined : header.number("nodata");
    const body = /^grid/i.test(format) ? gridded(header, fill) : sparse(header, fill);
    const holds = header.text("data type")?.toLowerCase();
    return {
      add: body.add,
      finish: () => ({
        ...body.finish(),
        label: holds ? { name: holds, longName: holds === "geoid" ? "geoid height" : holds } : undefined,
        units: header.text("data units") ?? header.text("units"),
        tideSystem: parseTideSystem(header.text("tide system") ?? ""),
        ...statedEllipsoid(header.text("ref ellipsoid") ?? header.text("reference")),
      }),
    };
  });
}

class Header {
  private readonly fields = new Map<string, string>();

  constructor(
    readonly name: string,
    head: string[],
  ) {
    // The prose above the header may hold colons too.
    for (const text of head.slice(head.findLastIndex((line) => /^\s*begin_of_head/i.test(line)) + 1)) {
      const [, key, value] = /^([^:=]*)[:=](.*)$/.exec(text) ?? [];
      if (key && !isMissing(value)) this.fields.set(key.trim().toLowerCase().replace(/\s+/g, " "), value.trim());
    }
  }

  text(key: string): string | undefined {
    return this.fields.get(key);
  }

  number(key: string, parse = numberOf): number {
    const text = this.text(key);
    const value = parse(text ?? "");
    if (value !== undefined) return value;
    throw errorAt(this.name, "header", `${key} is ${text ? `${quoted(text)}, which is no number` : "missing"}`);
  }
}

function gridded(header: Header, fill?: number) {
  const ordering = header.text("data ordering") ?? "N-to-S, W-to-E";
  const [, firstRow, firstColumn] = /^([ns])-to-[ns]\W+([we])-to-[we]$/.exec(ordering.toLowerCase()) ?? [];
  if (!firstRow) throw errorAt(header.name, "header", `data ordering is ${quoted(ordering)}; expected N-to-S, W-to-E`);
  const longitudes = axisOf(header, "lon", "ncols", firstColumn === "e");
  const latitudes = axisOf(header, "lat", "nrows", firstRow === "n");
  return valuesInRows(header.name, longitudes, latitudes, (value) => value === fill);
}

/** The bounds are those of the outer cells or of the outer nodes, and only the count tells which. */
function axisOf(header: Header, axis: "lon" | "lat", countKey: string, falling: boolean): Axis {
  const [least, most] = ["min", "max"].map((end) => exactDegrees(header.number(`${axis} ${end}`, degreesOf)));
  const span = axis === "lon" && most < least ? most + 360 - least : most - least;
  const [count, steps] = [header.number(countKey), stepsIn(span, header.number(`delta ${axis}`, degreesOf))];
  if (!steps || (steps !== count && steps !== count - 1)) {
    const cause = `${axis} min, ${axis} max and delta ${axis} do not give the ${count} nodes of ${countKey}`;
    throw errorAt(header.name, "header", cause);
  }
  const step = span / steps;
  const margin = steps === count ? step / 2 : 0;
  const firstDegrees = exactDegrees(falling ? least + span - margin : least + margin);
  return { firstDegrees, stepDegrees: falling ? -step : step, count };
}

function sparse(header: Header, fill?: number) {
  const { name } = header;
  const longitudeFirst = /^lon/i.test(header.text("data ordering") ?? "");
  const [nodes, stated] = [new NodeList(name), header.number("nrows")];
  return {
    add({ line, words }: WordLine): void {
      const [first, second] = words.map(degreesOf);
      if (words.length !== 3 || first === undefined || second === undefined)
        throw errorAt(name, `line ${line}`, "expected a latitude, a longitude and a value");
      const [longitude, latitude] = longitudeFirst ? [first, second] : [second, first];
      const value = valueAt(name, line, words[2]);
      nodes.add(line, longitude, latitude, value === fill ? Number.NaN : value);
    },
    finish(): GridFile {
      if (nodes.count !== stated)
        throw new DataError(`${name}: lists ${nodes.count} points, and nrows is ${stated}; ${DAMAGED}`);
      return heldGrid(name, nodes.grid(false));
    },
  };
}

/** Decimal degrees, or `39°50'00"`. The degree sign comes in many encodings, so any mark will do. */
function degreesOf(text: string): number | undefined {
  const [, sign, ...parts] =
    /^([-−+]?)(\d+)[^\d.,]{1,3}([0-5]?\d)['′’] ?([0-5]?\d(?:\.\d+)?)(?:["″”]|'')$/.exec(text) ?? [];
  if (sign === undefined) return numberOf(text);
  const [degrees, minutes, seconds] = parts.map(Number);
  return (/[-−]/.test(sign) ? -1 : 1) * (degrees + minutes / 60 + seconds / 3600);
}
