import { errorAt } from "../../common/errors.js";
import type { EllipsoidName } from "../../geodesy/ellipsoid-shift.js";
import { parseTideSystem } from "../../geodesy/tides.js";
import type { GridLayout } from "../../model/grid.js";
import type { TideSystem } from "../../model/pass.js";
import type { Described, Settings } from "./quantities.js";

/** A rectangle of nodes. */
export interface Window {
  column: number;
  row: number;
  columns: number;
  rows: number;
}

/** A grid that is read a part at a time. */
export interface GridFile {
  name: string;
  layout: GridLayout;
  /** The nodes that must be decompressed together, if any. */
  block?: { columns: number; rows: number };
  /** Reads a window with its southern row first. Values are unpacked, in the file's units, and NaN where missing. */
  read(window: Window): Float64Array;
  label?: Pick<Described, "name" | "longName">;
  /** The settings that the grid was made with, if altistream wrote the file. */
  settings?: Settings;
  units?: string;
  ellipsoid?: EllipsoidName;
  /** The name of an ellipsoid that the file states, and that altistream cannot convert from. */
  foreignEllipsoid?: string;
  tideSystem?: TideSystem;
  errors?: GridFile;
}

/** Evenly spaced nodes in the file's order, so the step may be negative. */
export interface Axis {
  firstDegrees: number;
  stepDegrees: number;
  count: number;
}

export const DAMAGED = "the file is cut or damaged, so copy it again";
export const REPROJECT = "grids must be in longitude and latitude, as from gdalwarp -t_srs EPSG:4326";

/** A global grid at 1″ has 1,296,000 columns. */
export const MOST_AXIS_NODES = 2_000_000;

/** Turns a grid that is stored in any direction into one that runs east and north. `readStored` counts as the axes do. */
export function orientGrid(
  name: string,
  longitudes: Axis,
  latitudes: Axis,
  readStored: (window: Window) => Float64Array,
): Pick<GridFile, "name" | "layout" | "read"> {
  const [westDegrees, east] = axisEnds(name, "longitude", longitudes);
  const [southDegrees, north] = axisEnds(name, "latitude", latitudes);
  if (!(westDegrees >= -540 && east <= 720 && southDegrees >= -91 && north <= 91)) {
    const bounds = [westDegrees, east, southDegrees, north].map((edge) => Number(edge.toPrecision(7))).join("/");
    throw errorAt(name, "header", `the bounds ${bounds} are not degrees; ${REPROJECT}`);
  }
  const [westward, southward] = [longitudes.stepDegrees < 0, latitudes.stepDegrees < 0];
  const layout = {
    westDegrees,
    southDegrees,
    longitudeStepDegrees: Math.abs(longitudes.stepDegrees),
    latitudeStepDegrees: Math.abs(latitudes.stepDegrees),
    columns: longitudes.count,
    rows: latitudes.count,
  };
  function read({ column, row, columns, rows }: Window): Float64Array {
    const values = readStored({
      column: westward ? layout.columns - column - columns : column,
      row: southward ? layout.rows - row - rows : row,
      columns,
      rows,
    });
    // Reversing the whole array flips both axes, so the rows are flipped back if only one should be.
    if (southward) values.reverse();
    if (westward === southward) return values;
    for (let start = 0; start < values.length; start += columns) values.subarray(start, start + columns).reverse();
    return values;
  }
  return { name, layout, read };
}

/** The ellipsoid that a file's notes (`name: text`) put its heights above, if they name just one. */
export function ellipsoidInNotes(notes: string[]): EllipsoidName | undefined {
  const text = notes
    .flatMap((note) => note.split(/[.;]\s|\n/))
    .flatMap((sentence) => sentence.match(/.{0,30}ellips.{0,40}/gi) ?? [])
    .join("\n");
  const names = { topex: /topex|\bt\/p\b|\btp\b|6378136\.3/i, wgs84: /wgs[ _-]?84/i, grs80: /grs[ _-]?80/i };
  const found = (Object.keys(names) as EllipsoidName[]).filter((name) => names[name].test(text));
  return found.length === 1 ? found[0] : undefined;
}

/** The system in an attribute such as `tide_system`. */
export function tideSystemAmong(attributes: Record<string, unknown>): TideSystem | undefined {
  const name = Object.keys(attributes).find((key) => /tid(e|al)[ _-]?system$/i.test(key));
  return name === undefined ? undefined : parseTideSystem(String(attributes[name]));
}

function axisEnds(name: string, what: string, { firstDegrees, stepDegrees, count }: Axis): [number, number] {
  if (!(count >= 2 && count <= MOST_AXIS_NODES && Math.abs(stepDegrees) > 1e-9)) {
    const cause = `${what} has ${count} nodes ${Math.abs(stepDegrees)}° apart, and a grid needs 2 to ${MOST_AXIS_NODES} distinct ones`;
    throw errorAt(name, "header", cause);
  }
  const last = firstDegrees + (count - 1) * stepDegrees;
  return [Math.min(firstDegrees, last), Math.max(firstDegrees, last)];
}
