import { DataError, errorAt, quoted, UsageError } from "../../common/errors.js";
import { parseTideSystem } from "../../geodesy/tides.js";
import type { Source } from "../decoding/source.js";
import { headText } from "../legacy/lines.js";
import { DAMAGED, type GridFile } from "./grid-file.js";
import { heldGrid, NodeList } from "./nodes.js";
import { numberOf, readTextGrid, statedEllipsoid, valueAt } from "./text-grid.js";
import { gridUnit } from "./units.js";

/* The results of ICGEM's calculation service: a `.gdf` grid, or a `.dat` list of points that lie on a grid. */

interface Column {
  name: string;
  units?: string;
}

/** How a `.dat` file describes a column: `7 geoid [meter] h_anomaly_ell + Topo-Term`. */
const NUMBERED_COLUMN = /^\s*(\d+)\s+([a-z]\w*)(?:\s[^[]*(?:\[([^\]]*)\])?|$)/i;

/** The columns that say where a value was computed. */
const PLACE = /^(identifier|longitude|latitude|h_over_\w+)$/;

/** A `.gfc` model has the same kind of header, but none of these lines. */
export function isIcgemGrid(head: Buffer): boolean {
  return headText(head).some((text) =>
    /^\s*((grid_format|gapvalue|latlimit_north)\s+\S+\s*$|2\s+longitude\s+\(from input\))/i.test(text),
  );
}

/** `wanted` chooses among the columns. */
export function openIcgemGrid(source: Source, wanted?: string): Promise<GridFile> {
  const { name } = source;
  return readTextGrid(source, true, (head) => {
    const lines = head.map((text) => text.trim().toLowerCase().split(/\s+/));
    const field = (key: string): string | undefined => lines.find(([first]) => first === key)?.[1];
    const number = (key: string): number | undefined => {
      const [text, value] = [field(key), numberOf(field(key) ?? "")];
      if (text === undefined || value !== undefined) return value;
      throw errorAt(name, "header", `${key} is ${quoted(text)}, which is no number`);
    };
    const columns = columnsOf(head, lines, { name: field("functional") ?? "value" });
    const position = ["longitude", "latitude"].map((axis) => columns.findIndex((column) => column.name === axis));
    if (position.includes(-1)) throw errorAt(name, "header", "names no columns of longitude and latitude");
    const chosen = chooseColumn(name, columns, wanted);
    const indices = [...position, columns.indexOf(chosen)];
    const units = chosen.units ?? field("unit");
    const [gap, stated, nodes] = [number("gapvalue"), number("number_of_gridpoints"), new NodeList(name)];
    return {
      add({ line, words }) {
        if (words.length !== columns.length)
          throw errorAt(name, `line ${line}`, `has ${words.length} values for ${columns.length} columns; ${DAMAGED}`);
        const [longitude, latitude, value] = indices.map((index) => valueAt(name, line, words[index]));
        nodes.add(line, longitude, latitude, value === gap ? Number.NaN : value);
      },
      finish() {
        if (stated !== undefined && nodes.count !== stated)
          throw new DataError(`${name}: lists ${nodes.count} nodes, and number_of_gridpoints is ${stated}; ${DAMAGED}`);
        const aboveEllipsoid = gridUnit(units)?.quantity === "height" && /^(geoid|height_anomaly)/.test(chosen.name);
        return {
          ...heldGrid(name, nodes.grid(false)),
          label: { name: chosen.name, longName: chosen.name.replaceAll("_", " ") },
          units,
          tideSystem: parseTideSystem(field("tide_system") ?? ""),
          ...(aboveEllipsoid && statedEllipsoid(field("refsysname"), number("radiusrefpot"))),
        };
      },
    };
  });
}

/** A `.gdf` file has a line of names and a line of units. Its `grid_format` does not always mention a height column. */
function columnsOf(head: string[], lines: string[][], value: Column): Column[] {
  const row = lines.findLastIndex((words) => words.includes("longitude") && words.includes("latitude"));
  if (row >= 0) {
    const bracketed = head.slice(row + 1).find((text) => text.trim() !== "") ?? "";
    const units = Array.from(bracketed.matchAll(/\[([^[\]]*)\]/g), (found) => found[1]);
    return lines[row].map((name, index) => ({
      name,
      units: units.length === lines[row].length ? units[index] : undefined,
    }));
  }
  const numbered: Column[] = [];
  for (const text of head) {
    const [, place, name, units] = NUMBERED_COLUMN.exec(text) ?? [];
    if (Number(place) === numbered.length + 1) numbered.push({ name: name.toLowerCase(), units });
  }
  if (numbered.length > 0) return numbered;
  const height = lines.some(([key, format]) => key === "grid_format" && /height/.test(format)) ? ["h_over_geoid"] : [];
  return [...["longitude", "latitude", ...height].map((name) => ({ name })), value];
}

function chooseColumn(name: string, columns: Column[], wanted?: string): Column {
  const values = columns.filter((column) => !PLACE.test(column.name));
  if (values.length === 0) throw new DataError(`${name}: has positions and no column of values`);
  const chosen = wanted === undefined ? values : columns.filter((column) => column.name === wanted.toLowerCase());
  if (chosen.length === 1) return chosen[0];
  const held = values.slice(0, 20).map((column) => quoted(column.name));
  throw new UsageError(`${name}: holds ${held.join(", ")}; choose one, as in '${name}?${values[0].name}'`);
}
